using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>A reusable result of varying length. It allocates only to outgrow every earlier length.</summary>
internal sealed class Buffer<T>
    where T : unmanaged
{
    private T[] _items = [];
    private int _first;
    private bool _grew;

    public int Length { get; private set; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _items.AsSpan(_first, Length);
    }

    public long Bytes => (long)_items.Length * Unsafe.SizeOf<T>();

    public ref T this[int index] => ref Span[index];

    /// <summary>Sets the length. Items that were there stay; new ones hold junk.</summary>
    public Span<T> Resize(int length)
    {
        Guard.That(length >= 0);
        if (length > _items.Length - _first)
        {
            Grow(length);
        }

        Length = length;
        return Span;
    }

    /// <summary>Lengthens the buffer and returns the new items, which hold junk.</summary>
    public Span<T> Extend(int count)
    {
        int start = Length;
        return Resize(checked(start + count))[start..];
    }

    /// <summary>
    /// Ends a run of <see cref="Extend"/> calls. If they outgrew the buffer, its spare room was measured from some
    /// length along the way and may be nearly gone, so it is measured again from the final one.
    /// </summary>
    public void FinishExtending()
    {
        if (_grew)
        {
            Grow(Length);
            _grew = false;
        }
    }

    public void Assign(ReadOnlySpan<T> items) => items.CopyTo(Resize(items.Length));

    private unsafe void Grow(int length)
    {
        long capacity = (Aligned.WithSpare((long)length * sizeof(T)) + Aligned.LineBytes) / sizeof(T);
        T[] items = LargePages.Allocate<T>((int)Math.Min(capacity, Array.MaxLength));
        int first = Aligned.BytesToLine(Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(items))) / sizeof(T);
        Span.CopyTo(items.AsSpan(first));
        (_items, _first, _grew) = (items, first, true);
    }
}
