using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// How one day's returns lie across the assets that move. Distances are taken from their median, so neither a risk-free
/// rate nor the market's own fall counts.
/// </summary>
/// <param name="Count">The assets that have a return.</param>
/// <param name="Level">Their median return.</param>
/// <param name="Magnitude">Their median absolute return.</param>
/// <param name="Ties">How many are exactly at the level, unless that is just the median asset itself.</param>
/// <param name="Spread">The median distance of the others from it, each over its own usual move, or 0.</param>
internal readonly record struct DayShape(int Count, double Level, double Magnitude, int Ties, double Spread)
{
    /// <summary>Of an asset's usual move: what the rounding of a subtraction may leave.</summary>
    public const double Rounding = 1e-9;

    // The median of so many is good to a fifth, where units differ a hundredfold.
    private const int MostSampled = 47;

    /// <summary>The share of the assets that are not at the level.</summary>
    public double Moving => Count == 0 ? 0 : 1 - ((double)Ties / Count);

    public static DayShape Of(MatrixView returns, ReadOnlySpan<Profile> profiles, int day) =>
        Measure(returns, profiles, day, rest: null);

    /// <summary>
    /// The same for this day's returns less those of the day before. A price that rests is no repeat, so the assets at
    /// this day's level are passed over.
    /// </summary>
    public DayShape Change(MatrixView returns, ReadOnlySpan<Profile> profiles, int day) =>
        Measure(returns, profiles, day, rest: Ties > 0 ? Level : double.NaN);

    public static bool IsTie(double distance, double usualMove) => Math.Abs(distance) <= Rounding * usualMove;

    private static DayShape Measure(MatrixView returns, ReadOnlySpan<Profile> profiles, int day, double? rest)
    {
        Span<double> values = stackalloc double[MostSampled], sizes = stackalloc double[MostSampled];
        Span<double> sorted = stackalloc double[MostSampled];
        int count = 0, stride = WorkerTeam.TasksFor(profiles.Length, MostSampled);
        for (int first = 0; first < profiles.Length; first += stride)
        {
            for (int column = first; column < Math.Min(profiles.Length, first + stride); column++)
            {
                if (Value(returns, profiles, day, column, rest) is double value)
                {
                    (values[count], sizes[count]) = (value, profiles[column].Size);
                    count++;
                    break;
                }
            }
        }

        if (count < 2)
        {
            return default;
        }

        values[..count].CopyTo(sorted);
        double level = Median.Lower(sorted[..count]);
        int apart = 0;
        for (int k = 0; k < count; k++)
        {
            (double distance, sorted[k]) = (Math.Abs(values[k] - level), Math.Abs(values[k]));
            if (!IsTie(distance, sizes[k]))
            {
                values[apart++] = distance / sizes[k];
            }
        }

        int ties = count - apart;
        DayShape shape = new(
            count,
            level,
            Median.Lower(sorted[..count]),
            ties > 1 ? ties : 0,
            apart == 0 ? 0 : Median.Lower(values[..apart]));
        return shape.Moving < 0.5 ? shape.CountedInFull(returns, profiles, day, rest) : shape;
    }

    // A return, or its change if the level of the assets that rest is given. That is NaN if none does.
    private static double? Value(MatrixView returns, ReadOnlySpan<Profile> profiles, int day, int column, double? rest)
    {
        double today = returns[day, column], value = rest is null ? today : today - returns[day - 1, column];
        bool rests = IsTie(today - (rest ?? double.NaN), profiles[column].Size);
        return double.IsFinite(value) && profiles[column].Moves && !rests ? value : null;
    }

    // A sample cannot tell a holiday of most assets from a feed that has stopped for all but a few.
    private DayShape CountedInFull(MatrixView returns, ReadOnlySpan<Profile> profiles, int day, double? rest)
    {
        (int count, int ties) = (0, 0);
        for (int column = 0; column < profiles.Length; column++)
        {
            if (Value(returns, profiles, day, column, rest) is double value)
            {
                (count, ties) = (count + 1, ties + (IsTie(value - Level, profiles[column].Size) ? 1 : 0));
            }
        }

        return this with { Count = count, Ties = ties };
    }
}
