using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Names the strong correlations that the adaptive cut has removed most of.</summary>
/// <remarks>
/// The sweep never lists such a pair. But only a large day that both share can lift a cut so high, so it is enough to
/// compare the assets whose largest residual falls on the same day, and is of like size.
/// </remarks>
internal static class StrongPairs
{
    private const double Strong = 0.7;

    // Two unrelated assets that jump together are rightly cut, so the other days must show the correlation too.
    private const double StrongOnOtherDays = 0.5;

    // With less of a residual's sum of squares in its largest day, the cut stays below half of a strong correlation.
    private const double LeastPeak = 0.1;
    private const int Neighbours = 16;

    /// <summary>
    /// A residual's largest day plus half its share of the squares, so that peaks sort; -1 if it is low.
    /// </summary>
    public static double PeakOf(ReadOnlySpan<double> residual)
    {
        double peak = Extremes.LargestSize(residual);
        return peak * peak < LeastPeak
            ? -1
            : Math.Max(IndexOf(residual, peak), IndexOf(residual, -peak)) + (0.5 * peak * peak);
    }

    /// <summary>
    /// Compares a thresholded correlation matrix with the residuals, of unit length, that it came from.
    /// </summary>
    public static void Warn(
        WeightedSample data,
        MatrixView residuals,
        ReadOnlySpan<double> peakOf,
        SparseSymmetric kept,
        List<FitWarning> warnings,
        Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> peaks = scratch.Take<double>(data.Assets);
        Span<int> assets = scratch.Take<int>(data.Assets);
        int count = 0;
        for (int asset = 0; asset < assets.Length; asset++)
        {
            (peaks[count], assets[count]) = (peakOf[asset], asset);
            count += peaks[count] >= 0 ? 1 : 0;
        }

        peaks[..count].Sort(assets[..count]);
        for (int k = 1; k < count; k++)
        {
            int day = (int)peaks[k];
            for (int j = k - 1; j >= Math.Max(0, k - Neighbours) && (int)peaks[j] == day; j--)
            {
                (int one, int other) = (Math.Min(assets[j], assets[k]), Math.Max(assets[j], assets[k]));
                (double x, double y) = (residuals[day, one], residuals[day, other]);
                double correlation = TensorPrimitives.Dot(residuals.Column(one), residuals.Column(other));
                if (Math.Abs(correlation) >= Strong
                    && Math.Abs(correlation - (x * y)) >= StrongOnOtherDays * Math.Sqrt((1 - (x * x)) * (1 - (y * y)))
                    && Math.Abs(kept[one, other]) < 0.5 * Math.Abs(correlation))
                {
                    warnings.Add(
                        new FitWarning(FitWarningKind.StrongPairCut, data.Name(one), data.Name(other), correlation));
                    break;
                }
            }
        }
    }

    /// <summary>By its bits, since a search among doubles would go one at a time.</summary>
    private static int IndexOf(ReadOnlySpan<double> values, double value) =>
        MemoryMarshal.Cast<double, long>(values).IndexOf(BitConverter.DoubleToInt64Bits(value));
}
