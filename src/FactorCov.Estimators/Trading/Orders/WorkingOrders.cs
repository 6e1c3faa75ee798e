using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FactorCov;

/// <summary>A book's own working orders, by the caller's ids.</summary>
internal sealed class WorkingOrders
{
    private readonly Dictionary<long, Entry> _entries = [];

    public int Count => _entries.Count;

    public void RequireNew(long order)
    {
        if (_entries.ContainsKey(order))
        {
            throw Taken(order);
        }
    }

    public void Add(long order, int number, double amount) =>
        _entries.Add(order, new Entry(number, amount, Math.Abs(amount)));

    public bool Remove(long order, out Entry entry) => _entries.Remove(order, out entry);

    public ref Entry Find(long order)
    {
        ref Entry entry = ref CollectionsMarshal.GetValueRefOrNullRef(_entries, order);
        if (Unsafe.IsNullRef(ref entry))
        {
            throw new ArgumentException(
                Invariant($"This book has no working order {order}. It was refused, or has ended. A late fill is ")
                + "recorded with Fill.",
                nameof(order));
        }

        return ref entry;
    }

    /// <summary>Writes as many as there is room for, in no fixed order.</summary>
    public void CopyTo(Inventory inventory, Span<WorkingOrder> destination)
    {
        Dictionary<long, Entry>.Enumerator orders = _entries.GetEnumerator();
        for (int k = 0; k < destination.Length && orders.MoveNext(); k++)
        {
            (long id, Entry entry) = orders.Current;
            destination[k] = new WorkingOrder(id, new AssetHandle(inventory, entry.Number), entry.Remaining);
        }
    }

    public WorkingOrder[] ToArray(Inventory inventory)
    {
        WorkingOrder[] orders = new WorkingOrder[Count];
        CopyTo(inventory, orders);
        return orders;
    }

    private static ArgumentException Taken(long order) =>
        new(Invariant($"Order {order} is working already."), nameof(order));

    /// <summary>An order's asset, what is left of it, and its size when it was placed or last amended.</summary>
    public record struct Entry(int Number, double Remaining, double Size);
}
