namespace FactorCov;

/// <summary>Where a series stops being data and becomes rounding error, overflow or underflow.</summary>
internal static class RoundingLimits
{
    private const double Rounding = 1e-11;
    private const double Smallest = 1e-70;
    private const double Largest = 1e70;

    /// <summary>
    /// A fixed rate of interest, taken from prices, varies in its last few digits and is still constant.
    /// </summary>
    public static bool IsConstant(double spread, double level) => spread <= Rounding * Math.Abs(level);

    /// <summary>The same, for a series that may have gaps.</summary>
    public static bool IsConstant(ReadOnlySpan<double> series)
    {
        // TensorPrimitives.MaxNumber gives NaN for some series that have gaps.
        (double lowest, double highest) = (double.NaN, double.NaN);
        foreach (double value in series)
        {
            (lowest, highest) = (double.MinNumber(lowest, value), double.MaxNumber(highest, value));
            if (highest - lowest > Rounding * Math.Max(highest, -lowest))
            {
                return false;
            }
        }

        return IsConstant(highest - lowest, highest);
    }

    /// <summary>Whether what a regression left of a series is only rounding error.</summary>
    public static bool IsExplained(double lengthAfter, double lengthBefore) => lengthAfter <= Rounding * lengthBefore;

    /// <summary>Within these limits no variance, loading or entry of the inverse can overflow or underflow.</summary>
    public static void Check(double spread, string kind, string name)
    {
        if (spread is not (>= Smallest and <= Largest))
        {
            throw new ArgumentException(
                $"{kind} '{name}' varies by {(spread < Smallest ? "less than 1e-70" : "more than 1e70")}, "
                + "which is beyond what double precision can square and invert. Rescale it.");
        }
    }
}
