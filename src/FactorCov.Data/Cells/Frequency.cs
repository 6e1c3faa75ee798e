using FactorCov.Kernels;
using static FactorCov.TradingTime;

namespace FactorCov.Data;

internal enum Period
{
    Intraday,
    Daily,
    Weekly,
    Monthly,
    Quarterly,
    Yearly,
    Irregular,
}

/// <summary>How far apart a table's dates usually are.</summary>
internal readonly record struct Frequency(Period Period, TimeSpan Step, double PerYear)
{
    public string Name => Period switch
    {
        Period.Intraday => Invariant($"intraday ({Step.TotalMinutes:0.###}-minute steps)"),
        Period.Irregular => Invariant($"about {Step.TotalDays:0} days apart"),
        _ => Period.ToString().ToLowerInvariant(),
    };

    public static Frequency Of(IEnumerable<DateTime> dates)
    {
        // Queries over DateTime would each be compiled at start-up, which takes longer than reading a small file.
        List<long> ticks = [], steps = [];
        foreach (DateTime date in dates)
        {
            ticks.Add(date.Ticks);
        }

        ticks.Sort();
        for (int i = 1; i < ticks.Count; i++)
        {
            steps.Add(ticks[i] - ticks[i - 1]);
        }

        steps.RemoveAll(step => step == 0);
        TimeSpan step = new(steps.Count == 0 ? TimeSpan.TicksPerDay : Median.Lower<long>([.. steps]));
        return step.TotalDays switch
        {
            < ShortestDailyStep => new(Period.Intraday, step, DaysPerYear * RowsPerDay(ticks)),
            < LongestDailyStep => new(Period.Daily, step, DaysPerYear),
            >= 5.5 and < 8.5 => new(Period.Weekly, step, 52),
            >= 26 and < 36 => new(Period.Monthly, step, 12),
            >= 85 and < 97 => new(Period.Quarterly, step, 4),
            >= 358 and < 373 => new(Period.Yearly, step, 1),
            _ => new(Period.Irregular, step, 365.25 / step.TotalDays),
        };
    }

    public bool Matches(Frequency other) => Period == other.Period && (Period != Period.Intraday || Step == other.Step);

    /// <summary>A number shared by the dates of one period, so that 202401 meets 31 January and 1 January.</summary>
    public long Key(DateTime date) => Period switch
    {
        Period.Daily => DateOnly.FromDateTime(date).DayNumber,
        Period.Weekly => DateOnly.FromDateTime(date).DayNumber / 7,
        Period.Monthly => (date.Year * 12) + date.Month,
        Period.Quarterly => (date.Year * 4) + ((date.Month - 1) / 3),
        Period.Yearly => date.Year,
        _ => date.Ticks,
    };

    /// <summary>Whether dates must be missing between two neighbours, going by the calendar alone.</summary>
    public bool IsGap(DateTime earlier, DateTime later) =>
        Period is Period.Intraday or Period.Daily ? !IsBrief(earlier, later) : later - earlier > Step * 1.7;

    private static long RowsPerDay(List<long> ticks) =>
        Median.Lower<long>([.. ticks.Distinct().CountBy(time => time / TimeSpan.TicksPerDay).Select(day => day.Value)]);
}
