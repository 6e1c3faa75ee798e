namespace FactorCov.Kernels;

internal static class Counting
{
    /// <summary>Replaces each count by the running total, which turns the sizes of groups into their starts.</summary>
    public static void Accumulate(Span<int> counts)
    {
        int total = 0;
        foreach (ref int count in counts)
        {
            count = total = checked(total + count);
        }
    }
}
