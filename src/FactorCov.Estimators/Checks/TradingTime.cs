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

    /// <summary>A session lasts about a third of a day.</summary>
    public const int SessionsPerDay = 3;

    // In days. A break for lunch is shorter, and a night is longer.
    private const double ShortestNight = 4.0 / 24;

    /// <summary>Whether a night lies before a row, among bars of which each stands for so many trading days.</summary>
    public static bool OpensSession(ReadOnlySpan<DateTime> dates, int row, double bar) =>
        (dates[row] - dates[row - 1]).TotalDays > Math.Max(ShortestNight, 2 * bar / SessionsPerDay);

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

        double step = steps.IsEmpty ? 1 : Median.Lower(steps);
        return step < LongestDailyStep ? Math.Min(1, SessionsPerDay * step) : Math.Round(step * DaysPerYear / 365.25);
    }
}
