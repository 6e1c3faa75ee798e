using FactorCov.Kernels;

namespace FactorCov;

/// <summary>How many of a correlation matrix's eigenvalues stand out from noise.</summary>
/// <remarks>
/// <para>
/// The eigenvalues of pure noise end near (1 + sqrt(p / T))^2, and those above are the candidates. But the largest
/// passes that edge by chance about one time in six, and many small groups of correlated assets widen the whole bulk
/// past it. Those groups belong in the sparse part.
/// </para>
/// <para>
/// So the largest must clear that edge by a margin, and the weakest must clear the edge of the bulk as it is. A
/// Marchenko-Pastur law with the same mean m, variance v and third central moment k as the smaller eigenvalues ends at
/// m + k / v + 2 sqrt(v). A candidate that fails joins the bulk, and the next is tried. On real stocks nearly all pass.
/// </para>
/// </remarks>
internal static class FactorCount
{
    // The 99th percentile of the Tracy-Widom law, which the largest eigenvalue of pure noise follows.
    private const double NoiseQuantile = 2.02;

    /// <summary>
    /// Components are common factors only if they are few beside the dimensions that the residuals have.
    /// </summary>
    public const int DimensionsPerFactor = 3;

    public static double NoiseEdge(double assets, double days) => Math.Pow(1 + Math.Sqrt(assets / days), 2);

    /// <summary>Counts the factors among the <paramref name="rank"/> eigenvalues that are not zero.</summary>
    public static int Of(
        ref LeadingEigen eigen, int rank, double assets, double days, int regressors, Workspace scratch)
    {
        // The margin is narrow enough for the degrees of freedom that the regression took to matter.
        double freedom = Math.Max(1, days - regressors), roots = Math.Sqrt(freedom) + Math.Sqrt(assets);
        double margin = 1 + (NoiseQuantile * Math.Cbrt(roots / Math.Sqrt(freedom * assets)) / roots);
        if (eigen.Value(0) <= margin * roots * roots / freedom)
        {
            return 0;
        }

        int count = eigen.CountAbove(NoiseEdge(assets, days), most: rank / DimensionsPerFactor);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> values = scratch.Take<double>(count + 1);
        eigen.LeadingValues(values);
        (double, double, double) sums = eigen.PowerSums();
        while (count > 0 && values[count - 1] <= margin * BulkEdge(sums, values[..count], values[count], rank - count))
        {
            count--;
        }

        return count;
    }

    private static double BulkEdge(
        (double, double, double) powerSums, ReadOnlySpan<double> factors, double largest, int size)
    {
        (double sum, double squares, double cubes) = powerSums;
        foreach (double value in factors)
        {
            (sum, squares, cubes) = (sum - value, squares - (value * value), cubes - (value * value * value));
        }

        // The limits hold for any numbers from 0 to the largest, and bind only when cancellation has left nothing.
        double mean = Math.Clamp(sum / size, 0, largest), room = largest - mean;
        double variance = Math.Clamp((squares / size) - (mean * mean), 0, room * mean);
        double third = (cubes / size) - (mean * ((3 * variance) + (mean * mean)));
        return variance > 0 ? mean + Math.Clamp(third / variance, -mean, room) + (2 * Math.Sqrt(variance)) : largest;
    }
}
