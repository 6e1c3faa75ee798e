using FactorCov.Kernels;

namespace FactorCov;

/// <summary>What is usual in a sample. A fit is told neither its unit nor, without dates, its period.</summary>
/// <param name="Size">The median asset's mean absolute return, or 0 if none moves.</param>
/// <param name="Unit">A return of 100%: 1 for decimals, 100 for percent. NaN if no unit fits.</param>
/// <param name="DaysPerRow">The trading days that one row stands for.</param>
/// <param name="IsDated">Whether that is known, rather than judged by the size.</param>
internal readonly record struct Yardstick(double Size, double Unit, double DaysPerRow, bool IsDated)
{
    // The median of so many is good to a few percent, and sorting all would cost more than the other checks.
    private const int MostSampled = 127;

    // The boundary between the units without dates, when a row may be a month.
    private const double LargestUndated = 0.3;

    // What a stock moves in a day, to judge the period by.
    private const double UsualDaily = 0.015;

    /// <summary>A return beyond this is a move, and no rate of interest: half the usual move, or 1% if more.</summary>
    public double LargestRate => double.MaxNumber(Size / 2, Unit / 100);

    public bool IsDailyOrFiner => DaysPerRow < 3;

    public bool IsMonthlyOrCoarser => DaysPerRow > 10;

    /// <summary>
    /// The mean move of a row that parts decimals from percent. A day's is 0.002 to 0.05 in decimals, and so 0.2 to 5
    /// in percent. It grows as the root of time.
    /// </summary>
    public static double UnitBoundary(double daysPerRow) => 0.1 * Math.Sqrt(daysPerRow);

    /// <param name="sample">The data.</param>
    /// <param name="profiles">One for each column.</param>
    /// <param name="knownUnit">The unit, if the caller knows it.</param>
    /// <param name="scratch">Scratch.</param>
    public static Yardstick Of(Sample sample, ReadOnlySpan<Profile> profiles, double? knownUnit, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> values = scratch.Take<double>(MostSampled);
        int moving = 0;
        foreach (ref readonly Profile profile in profiles)
        {
            moving += profile.Moves ? 1 : 0;
        }

        (int count, int seen, int stride) = (0, 0, WorkerTeam.TasksFor(moving, MostSampled));
        foreach (ref readonly Profile profile in profiles)
        {
            if (profile.Moves && seen++ % stride == 0)
            {
                values[count++] = profile.Size;
            }
        }

        double size = count == 0 ? 0 : Median.Lower(values[..count]);
        bool isDated = sample.Dates.Length > 1;
        double daysPerRow = TradingTime.DaysPerRow(sample.Dates);
        double boundary = isDated ? UnitBoundary(Math.Max(1, daysPerRow)) : LargestUndated;

        double unit = knownUnit ?? (size <= boundary ? 1
            : size <= 100 * boundary ? 100
            : size <= 1e4 * boundary ? 1e4
            : double.NaN);
        double usual = double.IsNaN(unit) ? 1 : size / unit / UsualDaily;
        return new Yardstick(size, unit, isDated ? daysPerRow : Math.Max(1, usual * usual), isDated);
    }
}
