using System.Numerics.Tensors;

namespace FactorCov;

/// <summary>
/// Finds the columns that are in another unit than the rest, and tells them from assets that are quiet.
/// </summary>
internal static class OddUnits
{
    private const int FewestReturns = 8;

    // In standard errors.
    private const double Significant = 3;

    /// <summary>The column's size over the usual one, if that suggests another unit.</summary>
    public static double? Ratio(
        ReadOnlySpan<double> returns, in Profile profile, Yardstick usual, CrossSection others, Span<double> scratch)
    {
        if (profile.Known < FewestReturns || !(usual.Size > 0))
        {
            return null;
        }

        // A warrant is as far above the stocks, but no price loses more than everything.
        if (profile.Size > 20 * usual.Size && profile.Lowest < -Jumps.BeyondRuin * usual.Unit)
        {
            bool isMostlySmall = (profile.SmallLosses + profile.SmallGains) * 4 >= profile.Known * 3;
            return isMostlySmall ? null : profile.Size / usual.Size;
        }

        // A risk-free rate in the right unit may dwarf the returns that it was taken from, but it makes no steps.
        bool hasGaps = profile.Known * 10 < (profile.End - profile.First) * 9;
        double ratio = (hasGaps ? profile.Size : Math.Min(profile.Size, profile.Step / 1.4)) / usual.Size;
        return ratio is > 0 and < 1.0 / 40 && profile.Largest < 2 * usual.Size
            && BehavesAsOthers(returns, profile, ratio, others, scratch) ? ratio : null;
    }

    // A fund of bills is as small, but does not follow the market, and it drifts, sticks or bounces between two prices.
    private static bool BehavesAsOthers(
        ReadOnlySpan<double> returns, in Profile profile, double ratio, CrossSection others, Span<double> series)
    {
        CrossSection.Standardize(returns, double.MaxValue, series);
        double root = Math.Sqrt(profile.Known), withOthers = 0, sum = 0;
        for (int k = 0; k < others.Assets.Columns; k++)
        {
            // It may itself be among those that stand for the market.
            double correlation = TensorPrimitives.Dot(series, others.Assets.Column(k));
            withOthers += correlation > 0.9 ? 0 : correlation * root / others.Assets.Columns;
        }

        if (TensorPrimitives.Dot(series, others.Market) * root > Significant && withOthers > Significant / 2)
        {
            return true;
        }

        foreach (double value in returns)
        {
            sum += double.IsFinite(value) ? value : 0;
        }

        // Without the market's evidence, it must be about a hundredth, and plain noise.
        return ratio is < 1.0 / 50 and > 1.0 / 300
            && withOthers > -Significant / 2
            && profile.Zeros * 20 < profile.Known
            && Math.Abs(sum) < 1.25 * Significant * profile.Size * root
            && Math.Abs(TensorPrimitives.Dot<double>(series[1..], series[..^1])) * root < Significant;
    }
}
