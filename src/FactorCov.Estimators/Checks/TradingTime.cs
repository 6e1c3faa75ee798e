using FactorCov.Kernels;

namespace FactorCov;

/// <summary>How dates turn into trading days, for the files, the checks and the forecast alike.</summary>
internal static class TradingTime
{
    public const int DaysPerYear = 252;

    /// <summary>The most trading days that an exchange skips, as at the lunar new year: two weeks but a day.</summary>
    public const int LongestClosure = 9;

    /// <summary>In calendar days, the steps of daily data: from a shortened night to a weekend with holidays.</summary>
    public const double ShortestDailyStep = 0.75, LongestDailyStep = 4.5;

    /// <summary>Whether a market may have been closed all the time between two dates.</summary>
    public static bool IsBrief(DateTime earlier, DateTime later) =>
        (later - earlier).TotalDays * 5 / 7 <= LongestClosure + 1;

    /// <summary>The trading days that a row stands for, by the latest dates; 1 if there are none.</summary>
    public static double DaysPerRow(ReadOnlySpan<DateTime> dates)
    {
        Span<double> steps = stackalloc double[Math.Clamp(dates.Length - 1, 0, 31)];
        for (int k = 0; k < steps.Length; k++)
        {
            steps[k] = (dates[^(k + 1)] - dates[^(k + 2)]).TotalDays;
        }

        // A session lasts about a third of a day.
        double step = steps.IsEmpty ? 1 : Median.Lower(steps);
        return step < LongestDailyStep ? Math.Min(1, 3 * step) : Math.Round(step * DaysPerYear / 365.25);
    }
}
