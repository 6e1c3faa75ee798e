using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Each series' specific variance: its slow share of the level that all have in common, times a fast estimate of that
/// level. Every asset measures the level, so it needs only the two shortest half-lives.
/// </summary>
internal static class SpecificVariance
{
    /// <summary>The result lives in the caller's frame of scratch.</summary>
    public static ReadOnlySpan<double> Of(
        in ForecastSeries series, in Spreads spreads, in CrossFit fit, Workspace scratch)
    {
        Span<double> variances = scratch.Take<double>(fit.Shares.Length);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> leverages = scratch.Take(variances.Length, 0.0), own = scratch.Take<double>(variances.Length);
        fit.Design.AddRowSquaresTo(leverages);
        double level = TensorPrimitives.Dot(series.Times.FastWeights(2, series.Days.Attendance, scratch), fit.Levels);
        for (int asset = 0; asset < variances.Length; asset++)
        {
            // A residual lacks the share of its noise that went into the factor returns: its leverage.
            double leverage = Math.Min(leverages[asset] * fit.Weights[asset], Tuning.MostLeverage);
            variances[asset] =
                Math.Max(fit.Shares[asset] * level / (1 - leverage), Tuning.Trace * spreads.Variances[asset]);
            bool isSpread = series.Declared.IsChild[asset] || spreads.Found.IsChild[asset];
            own[asset] = series.IsEstablished[asset] && !isSpread ? variances[asset] : 0;
        }

        double usual = series.Typical(own), furthest = Tuning.OtherKind * Tuning.OtherKind;
        for (int asset = 0; asset < variances.Length; asset++)
        {
            double ratio = own[asset] > 0 ? Math.Clamp(own[asset] / usual, 1 / furthest, furthest) : 1;
            variances[asset] *= Math.Pow(ratio, -Tuning.Moderation);
        }

        return variances;
    }
}
