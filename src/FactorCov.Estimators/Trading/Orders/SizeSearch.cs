namespace FactorCov;

/// <summary>A bound on a book's variance, as it grows with the size of one more order.</summary>
internal interface IBoundBySize
{
    double At(double size);
}

/// <summary>Finds the largest order that keeps a bound within a limit.</summary>
internal static class SizeSearch
{
    // As a share of the result.
    private const double Precision = 1e-9;
    private const int MostTrials = 120;

    // A bound can be flat up to a kink, where false position crawls. After so many trials, every other one bisects.
    private const int QuickTrials = 10;

    /// <summary>
    /// The bound's root is nearly straight, so false position in its Illinois form needs few trials. The result is 0,
    /// or was tried and passed.
    /// </summary>
    /// <param name="bound">The bound.</param>
    /// <param name="size">The whole order.</param>
    /// <param name="assetVariance">That of one unit of it.</param>
    /// <param name="mostVariance">The limit.</param>
    public static double Largest<TBound>(TBound bound, double size, double assetVariance, double mostVariance)
        where TBound : IBoundBySize, allows ref struct
    {
        if (bound.At(size) <= mostVariance)
        {
            return size;
        }

        double most = Math.Sqrt(mostVariance), now = Math.Sqrt(Math.Max(0, bound.At(0)));
        if (!(now < most))
        {
            return 0;
        }

        // An order whose own volatility is above the limit plus the book's cannot pass.
        double low = 0, high = Math.Min(size, 2 * (most + now) / Math.Sqrt(assetVariance));
        double below = most - now, above = Math.Sqrt(bound.At(high)) - most;
        for (int trial = 0, last = 0; trial < MostTrials && high - low > Precision * high; trial++)
        {
            bool bisects = !(below + above > 0) || (trial > QuickTrials && trial % 2 == 1);
            double edge = 0.5 * Precision * high, share = bisects ? 0.5 : below / (below + above);
            double tried = Math.Min(Math.Max(low + (share * (high - low)), low + edge), high - edge);
            double variance = bound.At(tried), gap = Math.Abs(Math.Sqrt(Math.Max(0, variance)) - most);
            (low, below, high, above, last) = variance <= mostVariance
                ? (tried, gap, high, last < 0 ? above / 2 : above, -1)
                : (low, last > 0 ? below / 2 : below, tried, gap, 1);
        }

        return low;
    }
}
