using FactorCov.Kernels;
using static FactorCov.FitWarningKind;

namespace FactorCov;

/// <summary>
/// Finds the days that a broken feed explains and no market does: the returns are all zero, repeat the day before, or
/// are in another unit. A crash moves the assets together, where a wrong unit moves them a hundred times as far apart.
/// </summary>
internal sealed class BrokenDays
{
    // How much wider or narrower than usual a day's spread must be.
    private const double OtherScale = 20;

    // A day is broken even if this share of the assets is still right. With more, one exchange may have a holiday.
    private const double StillRight = 1.0 / 9;

    // Ties must be less likely than one in half a million. No price is taken to rest on fewer than 3% of its days, or
    // a return to repeat on fewer than 1%. So one day of zeros takes four assets, and a repeated day three.
    private const double Evidence = 13, LeastRestRate = 0.03, RepeatRate = 0.01;

    // Fewer assets than this may lie close together by chance, and far apart on news.
    private const int Crowd = 10;

    // As decimals: the least median return of a day that is too large, and more than a market has lost in one.
    private const double Large = 0.05, WorstCrash = 0.4;

    // The share of the assets that must be missing to show a closed exchange, rather than a few halts.
    private const double Closed = 0.08;

    // Their median is what is usual. It holds until half of the window is broken.
    private const int UsualDays = 21;

    private readonly Buffer<long> _votes = new();
    private readonly Buffer<Run> _runs = new();
    private Usual? _usual;

    /// <summary>In order of day.</summary>
    public ReadOnlySpan<Run> Runs => _runs.Span;

    public void Clear()
    {
        _runs.Resize(0);
        _usual = null;
    }

    public void Find(Sample sample, ReadOnlySpan<Profile> profiles)
    {
        _runs.Resize(sample.Days);
        Clear();
        if (sample.Days < Profile.FewestReturns)
        {
            return;
        }

        Span<long> votes = _votes.Resize(sample.Days);
        DayScreen.Vote(sample.Returns, profiles, votes);
        for (int day = 0; day < votes.Length; day++)
        {
            // Broken days blur the usual moves that the screen goes by. So after one, no day is taken on trust.
            if (votes[day] >= 0 && !IsPlain(sample.Returns, profiles, day) && Judge(sample, profiles, day) is not null)
            {
                JudgeAll(sample, profiles);
                return;
            }
        }
    }

    /// <summary>Whether a day is cleared on its own, which saves measuring what is usual.</summary>
    private static bool IsPlain(MatrixView returns, ReadOnlySpan<Profile> profiles, int day)
    {
        DayShape shape = DayShape.Of(returns, profiles, day);
        return shape is { Count: 0 } or { Count: >= Crowd, Moving: > StillRight, Spread: > 1 / OtherScale and < 1 }
            && (day == 0 || shape.Change(returns, profiles, day) is { Count: 0 } or { Moving: > StillRight });
    }

    private static double Surprise(DayShape shape, Usual usual, double rate) =>
        (shape.Ties - (shape.Level == 0 ? 0 : 1)) * -Math.Log(Math.Max(rate, 1 - usual.Moving));

    /// <summary>The share of days on which prices rest. Less a rate, they are a surplus of small losses.</summary>
    private static double RestRate(ReadOnlySpan<Profile> profiles)
    {
        (double zeros, double surplus, double known) = (0, 0, 0);
        foreach (ref readonly Profile profile in profiles)
        {
            if (profile.Moves)
            {
                (zeros, known) = (zeros + profile.Zeros, known + profile.Known);
                surplus += profile.SmallLosses - profile.SmallGains;
            }
        }

        return Math.Max(LeastRestRate, Math.Max(zeros, surplus) / known);
    }

    private void JudgeAll(Sample sample, ReadOnlySpan<Profile> profiles)
    {
        for (int day = 0; day < sample.Days; day++)
        {
            if (Judge(sample, profiles, day) is not Run run)
            {
                continue;
            }

            if (Runs is [.., Run last] && last.End == day && (last.Kind, last.Value) == (run.Kind, run.Value))
            {
                _runs.Span[^1] = last with { End = run.End, Surprise = last.Surprise + run.Surprise };
            }
            else
            {
                _runs.Extend(1)[0] = run;
            }
        }

        // Some feeds repeat the last price through every closure. Three rests of one length are their calendar.
        (int longest, int second, int habit) = (0, 0, 0);
        foreach (Run run in Runs)
        {
            int days = run.Kind == ZeroDays ? run.End - run.First : 0;
            (longest, second, habit) =
                (Math.Max(longest, days), Math.Clamp(days, second, longest), Math.Clamp(days, habit, second));
        }

        int kept = 0;
        foreach (Run run in Runs)
        {
            if (run.Surprise >= Evidence && !(run.Kind == ZeroDays && run.End - run.First <= habit))
            {
                _runs[kept++] = run;
            }
        }

        _runs.Resize(kept);
    }

    private Run? Judge(Sample sample, ReadOnlySpan<Profile> profiles, int day)
    {
        DayShape shape = DayShape.Of(sample.Returns, profiles, day);
        if (shape.Count == 0)
        {
            return null;
        }

        // Whether all that the assets share could be a risk-free rate. A fall by an exchange's limit could not.
        Usual usual = _usual ??= Usual.Of(sample.Returns, profiles);
        bool isLevel = Math.Abs(shape.Level) <= usual.Magnitude / 2;
        if (shape.Moving <= StillRight * usual.Moving)
        {
            double surprise = IsHoliday(sample.Returns, day) ? 0 : Surprise(shape, usual, RestRate(profiles));
            return isLevel ? new Run(ZeroDays, day, day + 1, 0, surprise) : null;
        }

        if (isLevel && shape.Count - shape.Ties >= Crowd && shape.Spread * OtherScale < usual.Spread)
        {
            return new Run(DaysInOtherUnit, day, day + 1, 0.01, Evidence);
        }

        if (IsTooLarge(sample, profiles, day, shape, usual))
        {
            return new Run(DaysInOtherUnit, day, day + 1, 100, Evidence);
        }

        DayShape change = day == 0 ? default : shape.Change(sample.Returns, profiles, day);
        return change is { Count: > 0, Moving: <= StillRight } && Math.Abs(change.Level) <= usual.Magnitude / 2
            ? new Run(RepeatedDays, day, day + 1, 0, Surprise(change, usual, RepeatRate))
            : null;
    }

    private static bool IsTooLarge(Sample sample, ReadOnlySpan<Profile> profiles, int day, DayShape shape, Usual usual)
    {
        bool isWide = shape.Count >= Crowd
            ? shape.Spread > OtherScale * usual.Spread && usual.Spread > 0
            : shape.Magnitude > OtherScale * usual.Magnitude && usual.Magnitude > 0 && shape.Count > 2;
        if (!isWide)
        {
            return false;
        }

        double daysPerRow = TradingTime.DaysPerRow(sample.Dates);
        double unit = usual.Magnitude > Yardstick.UnitBoundary(Math.Max(1, daysPerRow)) ? 100 : 1;
        bool isNoCrash = shape.Count >= Crowd || shape.Magnitude > WorstCrash * unit
            || GoesBothWays(sample.Returns, profiles, day, WorstCrash * unit);

        // A bar that opens a session holds a whole night's news.
        bool spansANight = daysPerRow < 1 && (day == 0 || TradingTime.OpensSession(sample.Dates, day, daysPerRow));

        // A row of prices that leap tenfold and fall back is one of bad ticks, which are named asset by asset.
        bool isUndone = shape.Level > 9 * unit && day + 1 < sample.Days
            && Math.Abs((DayShape.Of(sample.Returns, profiles, day + 1).Level / unit) + 0.95) < 0.07;
        return shape.Magnitude >= Large * unit && isNoCrash && !spansANight && !isUndone;
    }

    /// <summary>Whether assets leap both up and down, and one of them beyond a limit.</summary>
    private static bool GoesBothWays(MatrixView returns, ReadOnlySpan<Profile> profiles, int day, double limit)
    {
        (bool up, bool down, bool isBeyond) = (false, false, false);
        for (int column = 0; column < profiles.Length; column++)
        {
            double moves = profiles[column].Moves ? returns[day, column] / profiles[column].Size : 0;
            (up, down) = (up || moves > OtherScale / 2, down || moves < -OtherScale / 2);
            isBeyond |= Math.Abs(returns[day, column]) > limit;
        }

        return up && down && isBeyond;
    }

    /// <summary>
    /// Whether some assets of the days around it have no return. Where the feed shows one exchange as closed, the
    /// zeros of the others are a holiday too.
    /// </summary>
    private static bool IsHoliday(MatrixView returns, int day)
    {
        (int today, int most) = (0, 0);
        for (int row = Math.Max(0, day - Gaps.LongWeekend); row <= day + Gaps.LongWeekend && row < returns.Rows; row++)
        {
            int known = 0;
            for (int column = 0; column < returns.Columns; column++)
            {
                known += double.IsNaN(returns[row, column]) ? 0 : 1;
            }

            (today, most) = (row == day ? known : today, Math.Max(most, known));
        }

        return today < (1 - Closed) * most;
    }

    /// <summary>Days in a row with one fault.</summary>
    /// <param name="Kind">The fault.</param>
    /// <param name="First">The first of them.</param>
    /// <param name="End">The day after the last.</param>
    /// <param name="Value">That of its warning.</param>
    /// <param name="Surprise">Minus the logarithm of the chance that a market did it.</param>
    public readonly record struct Run(FitWarningKind Kind, int First, int End, double Value, double Surprise)
    {
        public FitWarning ToWarning(Sample sample) => sample.Warning(Kind, null, null, Value, First, End - 1);
    }

    /// <summary>The medians of a <see cref="DayShape"/>'s figures, over days from all through the sample.</summary>
    private readonly record struct Usual(double Magnitude, double Moving, double Spread)
    {
        public static Usual Of(MatrixView returns, ReadOnlySpan<Profile> profiles)
        {
            Span<double> magnitudes = stackalloc double[UsualDays], moving = stackalloc double[UsualDays];
            Span<double> spreads = stackalloc double[UsualDays];
            int count = 0, days = Math.Min(UsualDays, returns.Rows);
            for (int k = 0; k < days; k++)
            {
                DayShape shape = DayShape.Of(returns, profiles, (int)((k + 0.5) * returns.Rows / days));
                (magnitudes[count], moving[count], spreads[count]) = (shape.Magnitude, shape.Moving, shape.Spread);
                count += shape.Count > 0 ? 1 : 0;
            }

            return count == 0
                ? default
                : new Usual(Median.Of(magnitudes[..count]), Median.Of(moving[..count]), Median.Of(spreads[..count]));
        }
    }
}
