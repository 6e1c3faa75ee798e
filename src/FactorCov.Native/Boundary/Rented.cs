using System.Buffers;

namespace FactorCov.Native;

/// <summary>Scratch for items that hold references, which a workspace cannot. It allocates nothing once warm.</summary>
internal readonly ref struct Rented<T>(int length)
{
    private readonly T[] _items = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => _items.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_items, clearArray: true);
}
