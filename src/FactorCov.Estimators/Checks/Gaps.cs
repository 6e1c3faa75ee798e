using FactorCov.Kernels;
using static FactorCov.TradingTime;

namespace FactorCov;

/// <summary>Finds what the missing returns show: assets that have stopped, and groups that never met.</summary>
internal static class Gaps
{
    /// <summary>The trading days that a long weekend takes.</summary>
    public const int LongWeekend = 2;

    // Each try costs a pass over the data. If most assets are in two groups, one of a few tries will hit them.
    private const int MostTried = 8;

    /// <summary>
    /// Whether the returns have been missing for longer than a holiday, or the asset's habits, explain.
    /// </summary>
    public static bool HasStopped(ReadOnlySpan<double> returns, in Profile profile, Yardstick usual)
    {
        // A period that is only guessed must not turn a holiday into a month.
        double missing = returns.Length - profile.End, daysPerRow = usual.IsDated ? usual.DaysPerRow : 1;
        if (missing * daysPerRow <= LongWeekend || (missing == 1 && daysPerRow < LongestClosure))
        {
            return false;
        }

        (int longest, int asLong) = (0, 0);
        for (int day = profile.First, run = 0; day < profile.End && profile.Known < profile.End - profile.First; day++)
        {
            run = double.IsNaN(returns[day]) ? run + 1 : 0;
            (longest, asLong) = (Math.Max(longest, run), asLong + (run == missing ? 1 : 0));
        }

        // One earlier gap as long may have been a suspension. Two are the habit of a thin stock.
        return missing * daysPerRow > LongestClosure ? asLong < 2 : missing > 2 * longest;
    }

    /// <summary>
    /// Looks for two groups with no days in common, or next to none. Any old market has some such pairs, whose
    /// covariance the factors supply, so the groups must be most of it.
    /// </summary>
    public static void CheckOverlap(Sample sample, ReadOnlySpan<Profile> profiles, Findings findings, Span<bool> days)
    {
        // "Next to none" is 2% of the days. Of two assets that share so few, one has about half of the days at most.
        int few = sample.Days / 50, candidates = 0, present = 0;
        foreach (ref readonly Profile profile in profiles)
        {
            present += Counts(profile, few) ? 1 : 0;
            candidates += Counts(profile, few) && profile.Known * 2 <= sample.Days + few ? 1 : 0;
        }

        int seen = 0, stride = WorkerTeam.TasksFor(candidates, MostTried);
        for (int column = 0; column < profiles.Length && candidates > 0; column++)
        {
            if (!Counts(profiles[column], few) || profiles[column].Known * 2 > sample.Days + few || seen++ % stride > 0)
            {
                continue;
            }

            (int strangers, int stranger) = StrangersTo(column, sample, profiles, few, days);
            int fellows = strangers == 0 ? 0 : StrangersTo(stranger, sample, profiles, few, days).Count;
            if ((strangers + fellows) * 2 > present)
            {
                (int first, int last) = (profiles[column].First, profiles[column].End - 1);
                findings.OfAsset(
                    FitWarningKind.NoCommonDays, column, strangers + fellows, first, last, sample.AssetNames[stranger]);
                return;
            }
        }
    }

    // A brief history shares few days with anything, and so belongs to no group.
    private static bool Counts(in Profile profile, int few) => profile.Known > (4 * few) + 2;

    private static (int Count, int First) StrangersTo(
        int column, Sample sample, ReadOnlySpan<Profile> profiles, int few, Span<bool> days)
    {
        ReadOnlySpan<double> own = sample.Returns.Column(column);
        for (int day = 0; day < own.Length; day++)
        {
            days[day] = double.IsFinite(own[day]);
        }

        (int count, int first) = (0, -1);
        for (int other = 0; other < profiles.Length; other++)
        {
            if (!Counts(profiles[other], few) || profiles[other].Known + profiles[column].Known > sample.Days + few)
            {
                continue;
            }

            ReadOnlySpan<double> returns = sample.Returns.Column(other);
            int common = 0, end = Math.Min(profiles[other].End, profiles[column].End);
            for (int day = Math.Max(profiles[other].First, profiles[column].First); day < end && common <= few; day++)
            {
                common += days[day] && double.IsFinite(returns[day]) ? 1 : 0;
            }

            (count, first) = common > few ? (count, first) : (count + 1, count == 0 ? other : first);
        }

        return (count, first);
    }
}
