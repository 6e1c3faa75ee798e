using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Step 9. Variance for what the data cannot show, so that an optimiser finds nothing riskless that the user has not
/// declared so. It is independent of everything, and goes on the diagonal of S.
/// </summary>
internal static class Doubt
{
    /// <summary>The result lives in the caller's frame of scratch.</summary>
    public static ReadOnlySpan<double> Of(
        in ForecastSeries series, in Spreads spreads, AssetVariances variances, Workspace scratch)
    {
        static double Ignorance(int moves) => Tuning.FewMoves / (Tuning.FewMoves + moves);
        Span<double> doubts = scratch.Take(series.All.Assets, 0.0);
        ReadOnlySpan<double> recent = TimeScales.Weights(series.Times.Recent, series.Days.Attendance, scratch);
        double sizeNow = TensorPrimitives.Dot(recent, series.Days.Sizes);
        foreach ((int asset, _, _, _, _) in series.Established.Histories)
        {
            double volatility = series.Volatilities[asset], variance = variances.Total(asset);
            if (spreads.Found.IsChild[asset])
            {
                int moves = spreads.All.CountBeyond(asset, Tuning.Idle * volatility);
                double least = volatility * Math.Max(Tuning.LeastSpread, Tuning.CopiedSpread * Ignorance(moves));
                (doubts[asset], variance) = (Math.Max(0, (least * least) - variance), volatility * volatility);
            }

            double seldom = Ignorance(series.Moves[asset]) - Ignorance(series.All.Days - series.All.SilentDays(asset));
            double relapse = Tuning.Relapse * series.SizesBeforeCalm[asset];
            doubts[asset] += (seldom * seldom * variance) + (relapse * relapse * sizeNow);
        }

        return doubts;
    }
}
