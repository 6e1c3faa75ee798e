using System.Runtime.CompilerServices;

namespace FactorCov.Native;

/// <summary>
/// The objects that C holds. A handle is the engine's epoch (8 bits), the number of times that its slot has been used
/// (32) and the slot (24). So one that is closed, inherited through a fork, or just a pointer, matches nothing.
/// </summary>
/// <remarks>Finding takes no lock. Opening and closing take one, and allocate only to outgrow the table.</remarks>
internal static class Handles
{
    private const int SlotBits = 24, EpochShift = 56, MostSlots = 1 << SlotBits;

    private static readonly Lock Writer = new();
    private static Slot[] _slots = [];
    private static int _used;
    private static int _firstFree = -1;

    public static int Count { get; private set; }

    public static Handle<T> Open<T>(T target)
        where T : class
    {
        lock (Writer)
        {
            int index = TakeSlot();
            ref Slot slot = ref _slots[index];
            ulong handle = ((ulong)Engine.Epoch << EpochShift) | ((ulong)++slot.Uses << SlotBits) | (uint)index;
            slot.Target = target;
            Volatile.Write(ref slot.Handle, handle);
            Count++;
            return new Handle<T>(handle);
        }
    }

    /// <summary>The target is read between two looks at the handle, so it is never the slot's next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static object? Find(ulong handle)
    {
        (Slot[] slots, int index) = (Volatile.Read(ref _slots), IndexOf(handle));
        if ((uint)index >= (uint)slots.Length || Volatile.Read(ref slots[index].Handle) != handle)
        {
            return null;
        }

        object? target = Volatile.Read(ref slots[index].Target);
        return Volatile.Read(ref slots[index].Handle) == handle ? target : null;
    }

    /// <returns>What it stood for.</returns>
    public static object Close(Handle<object> handle)
    {
        lock (Writer)
        {
            (object target, int index) = (handle.Required(nameof(handle)), IndexOf(handle.Value));
            ref Slot slot = ref _slots[index];
            Volatile.Write(ref slot.Handle, 0);
            Volatile.Write(ref slot.Target, null);
            (slot.NextFree, _firstFree) = (_firstFree, index);
            Count--;
            return target;
        }
    }

    public static StatusException Refuse(ulong handle, string name, Type expected)
    {
        ulong epoch = handle >> EpochShift;
        string fault = handle == 0 ? "is NULL"
            : Find(handle) is object other ? $"is of {KindOf(other.GetType())}, not of {KindOf(expected)}"
            : epoch == Engine.Epoch ? "has been closed"
            : epoch > 0 && epoch < Engine.Epoch
                ? "was opened before a fork, and belongs to the parent. Save it there and load it here, or pickle it"
            : "did not come from this library";
        return new StatusException(Status.BadHandle, $"{name}: The handle {fault}.");
    }

    /// <summary>For a call that takes several kinds, but not this one.</summary>
    public static StatusException WrongKind(object target, string expected) =>
        new(Status.BadHandle, $"handle: The handle is of {KindOf(target.GetType())}, not of {expected}.");

    private static string KindOf(Type type) =>
        type == typeof(FactorModel) ? "a model"
        : type == typeof(RollingEstimator) ? "a rolling estimator"
        : type == typeof(OpenBook) ? "a book"
        : type == typeof(OpenExposures) ? "exposures"
        : "a rebalancer";

    private static int IndexOf(ulong handle) => (int)handle & (MostSlots - 1);

    private static int TakeSlot()
    {
        if (_firstFree is >= 0 and int free)
        {
            _firstFree = _slots[free].NextFree;
            return free;
        }

        if (_used == MostSlots)
        {
            throw new StatusException(Status.NoMemory, "Too many handles are open. Close those that are done with.");
        }

        if (_used == _slots.Length)
        {
            Slot[] longer = new Slot[Math.Max(1024, 2 * _used)];
            _slots.CopyTo(longer, 0);
            Volatile.Write(ref _slots, longer);
        }

        return _used++;
    }

    private struct Slot
    {
        public ulong Handle;
        public object? Target;
        public uint Uses;
        public int NextFree;
    }
}
