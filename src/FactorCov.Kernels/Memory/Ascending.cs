namespace FactorCov.Kernels;

/// <summary>
/// A sort that never allocates. Under native AOT, a span's own <c>Sort()</c> makes a delegate each time.
/// </summary>
internal static class Ascending
{
    public static void Sort<T>(Span<T> items)
        where T : struct, IComparable<T> => items.Sort(static (a, b) => a.CompareTo(b));
}
