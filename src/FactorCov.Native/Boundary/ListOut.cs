using static System.FormattableString;

namespace FactorCov.Native;

/// <summary>The caller's room for a result whose length it may not know: (items, capacity, count).</summary>
internal readonly unsafe ref struct ListOut<T>
    where T : unmanaged
{
    private readonly T* _items;
    private readonly nuint _capacity;
    private readonly ref nuint _count;

    public ListOut(T* items, nuint capacity, nuint* count, string name)
    {
        _items = items;
        _capacity = (nuint)Arguments.Many(items, capacity, name).Length;
        _count = ref Arguments.One(count, nameof(count));
    }

    /// <summary>Reports the length, and gives room for exactly that.</summary>
    /// <returns>False if the caller asked for the length alone.</returns>
    public bool Take(long length, out Span<T> items)
    {
        _count = (nuint)length;
        items = _items is null ? []
            : _count <= _capacity ? new Span<T>(_items, (int)length)
            : throw new StatusException(
                Status.TooSmall, Invariant($"There is room for {_capacity} entries, but there are {length}."));
        return _items is not null;
    }
}
