using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Finds the columns that are in another unit than the rest, and tells them from quiet or wild ones.</summary>
internal static class OddUnits
{
    /// <summary>The column's size over the usual one, if that suggests another unit.</summary>
    public static double? Ratio(
        ReadOnlySpan<double> returns, in Profile profile, Yardstick usual, MatrixView others, Span<double> scratch)
    {
        if (profile.Known < Profile.FewestReturns || !(usual.Size > 0))
        {
            return null;
        }

        // Units differ a hundredfold, and stocks fivefold. A warrant is as wild, but never loses more than everything.
        if (profile.Size > 20 * usual.Size && profile.Lowest < -Jumps.BeyondRuin * usual.Unit)
        {
            return profile.Size / usual.Size;
        }

        // A risk-free rate in the right unit may dwarf the returns that it was taken from. It cancels in their steps,
        // which for noise are 1.4 times its size. A stock that is mostly frozen is as small, but has a large move.
        bool hasGaps = profile.Known * 10 < (profile.End - profile.First) * 9;
        double ratio = (hasGaps ? profile.Size : Math.Min(profile.Size, profile.Step / 1.4)) / usual.Size;
        return ratio is > 0 and < 1.0 / 40 && profile.Largest < 2 * usual.Size
            && FollowsMarket(returns, profile.Known, others, scratch) ? ratio : null;
    }

    // A fund of bills is as small, but its mean correlation with the other assets is within two standard errors of 0.
    private static bool FollowsMarket(ReadOnlySpan<double> returns, int known, MatrixView others, Span<double> series)
    {
        CrossSection.Standardize(returns, double.MaxValue, series);
        double sum = 0;
        for (int k = 0; k < others.Columns; k++)
        {
            // It may itself be among them.
            double correlation = TensorPrimitives.Dot(series, others.Column(k));
            sum += correlation > 0.9 ? 0 : correlation;
        }

        return sum * Math.Sqrt(known) > 2 * others.Columns;
    }
}
