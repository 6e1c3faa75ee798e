using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>A few series in memory: word k of series i is at <c>First[i * Spacing + k * Step]</c>.</summary>
internal readonly unsafe struct Strip<TWord>(TWord* first, int count, nint spacing, nint step)
    where TWord : unmanaged
{
    public TWord* First { get; } = first;

    public int Count { get; } = count;

    public nint Spacing { get; } = spacing;

    public nint Step { get; } = step;

    /// <summary>The start of a series, or of the last one for an index past the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TWord* Series(int index) => First + (Math.Min(index, Count - 1) * Spacing);

    /// <summary>The series from <paramref name="index"/> on, starting at word <paramref name="word"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Strip<TWord> From(int index, int word = 0) =>
        new(First + (index * Spacing) + (word * Step), Count - index, Spacing, Step);
}
