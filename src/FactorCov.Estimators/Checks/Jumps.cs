using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Finds the returns that are more likely errors than news: bad ticks, impossible moves and splits.</summary>
internal readonly ref struct Jumps
{
    /// <summary>A loss of everything is a bankruptcy, even with a risk-free rate taken off. This much is not.</summary>
    public const double BeyondRuin = 1.02;

    /// <summary>The scratch that a check needs.</summary>
    public const int ScratchLength = (2 * Surroundings) + TradingTime.LongestClosure + 3;

    // Sizes are ratios of the larger price to the smaller. Splits go up to about 20 for 1.
    private const double Impossible = 25;

    // A lost digit or a split of 10 for 1, less a day's move. News hardly ever gets there, so no other sign is needed.
    private const double AlwaysSuspect = 9.5;

    // From here on a day's move can hide the whole ratio of a split, and not even a crisis reverses in a month.
    private const double AnyRatio = 6;

    // The smallest split that is looked for, less a day's move.
    private const double AboutDouble = 1.8;

    // Below this, real stocks leap and fall back too often to be told from ticks.
    private const double SmallestTick = 1.22;

    // No whole market moves this far in a row, and no stock does so and is back within a few trades.
    private const double FarOut = 2.5;

    // Days are calm if their mean move is at most this many usual ones, as nearly all runs of five ordinary days are.
    private const double Calm = 2.3;

    // Two months on either side show what is usual for the asset. A shock dies down, or a price is mended, in a week.
    private const int Surroundings = 40;
    private const int Aftermath = 5;

    private readonly MatrixView _all;
    private readonly ReadOnlySpan<double> _returns;
    private readonly int _column;
    private readonly Yardstick _usual;
    private readonly Span<double> _scratch;

    private Jumps(Sample sample, int column, Yardstick usual, Span<double> scratch)
    {
        _all = sample.Returns;
        _returns = _all.Column(column);
        _scratch = scratch;
        (_column, _usual) = (column, usual);
    }

    /// <summary>The median asset's move, in decimals.</summary>
    private double Typical => _usual.Size / _usual.Unit;

    public static void Check(
        Sample sample, int column, in Profile profile, Yardstick usual, Findings findings, Span<double> scratch)
    {
        double rise = Ratio(profile.Highest / usual.Unit), fall = Ratio(profile.Lowest / usual.Unit);
        if (Math.Max(rise, fall) >= AboutDouble || Math.Min(rise, fall) >= SmallestTick)
        {
            new Jumps(sample, column, usual, scratch).Find(findings);
        }
    }

    /// <summary>The larger price over the smaller, for a return in decimals.</summary>
    public static double Ratio(double move) => move >= 0 ? 1 + move : 1 / Math.Max(1 + move, 0);

    private void Find(Findings findings)
    {
        double least = (1 - (1 / SmallestTick)) * _usual.Unit;
        for (int day = 0; day < _returns.Length; day++)
        {
            if (!(Math.Abs(_returns[day]) >= least) || double.IsInfinity(_returns[day]))
            {
                continue;
            }

            double move = Move(day);
            if (Undoing(day) is int next)
            {
                FitWarningKind kind = findings.IsForecast ? FitWarningKind.BadTickLeftOut : FitWarningKind.BadTick;
                findings.OfAsset(kind, _column, move, day, next);
                findings.Distrust(_column, day, next);
                day = next;
            }
            else if (move < -BeyondRuin || (move > -1 && Ratio(move) > Impossible))
            {
                findings.OfAsset(FitWarningKind.ImpossibleReturn, _column, move, day, day);
            }
            else if (move > -1 && IsSplit(day))
            {
                findings.OfAsset(FitWarningKind.UnadjustedSplit, _column, move, day, day);
            }
        }
    }

    private double Move(int day) => _returns[day] / _usual.Unit;

    /// <summary>
    /// The day whose return undoes a tick on this one. A price that is far out may stay so for some days.
    /// </summary>
    private int? Undoing(int day)
    {
        int tries = Ratio(Move(day)) >= FarOut ? Aftermath : 1;
        int last = Math.Min(_returns.Length - 1, day + TradingTime.LongestClosure + 1);
        for (int next = day + 1; next <= last && tries > 0; next++)
        {
            // A thin stock keeps a wrong price until it trades again.
            if (Math.Abs(_returns[next]) > 0 && tries-- > 0 && IsTick(day, next))
            {
                return next;
            }
        }

        return null;
    }

    // A wrong price is followed by a return to the right one, so the two days together are as quiet as any two.
    private bool IsTick(int day, int next)
    {
        double up = Math.Max(Move(day), Move(next)), down = Math.Min(Move(day), Move(next));
        if (up < SmallestTick - 1 || down >= 0)
        {
            return false;
        }

        // A fall this deep leaves so little that a risk-free rate or rounding spoils its logarithm.
        if (1 + up >= AlwaysSuspect && Math.Abs(1 + down - (1 / (1 + up))) <= BeyondRuin - 1)
        {
            return true;
        }

        double rise = Math.Log(1 + up), fall = -Math.Log(1 + down);
        double size = Math.Min(rise, fall), left = Math.Abs(rise - fall);
        if (size < Math.Log(SmallestTick))
        {
            return false;
        }

        double own = Usual(day - Surroundings, next + Surroundings, day, next) ?? Typical;

        // What the two days leave must be a few ordinary moves, or little beside the tick.
        bool isUndone = left <= Math.Max(5 * Math.Min(own, Typical), size / 10);
        if (!isUndone || IsShared(day))
        {
            return false;
        }

        // Stocks do leap by a third on news and fall back, and a bank can halve in one month and double in the next. A
        // forecast that dropped those would understate risk. So the smaller a tick, the more it must stand alone.
        double nearby = Math.Max(MeanSize(day - Aftermath, day), MeanSize(next + 1, next + 1 + Aftermath));
        bool standsAlone = nearby <= Math.Min(Calm * own, size / 6);
        return 1 + up >= AboutDouble
            ? size >= 6 * own && (standsAlone || _usual.IsDailyOrFiner || 1 + up >= AnyRatio)
            : size >= (1 + up >= 1.4 ? 10 : 14) * own && standsAlone;
    }

    // A split is a whole ratio times an ordinary day. A crash is news, and the days around it are wild.
    private bool IsSplit(int day)
    {
        // Over a month or more, prices halve and double in earnest.
        double ratio = Ratio(Move(day));
        if (ratio >= AlwaysSuspect || ratio < AboutDouble || _usual.IsMonthlyOrCoarser)
        {
            return ratio >= AlwaysSuspect;
        }

        // The day's own move is up to three usual ones. True splits miss by 4%, and past 12% any ratio would pass.
        double slack = Math.Clamp(3 * Typical, 0.04, 0.12);

        // A stock among quiet funds still moves by 1% a day.
        double ordinary = Math.Max(Typical, 0.01), after = MeanSize(day + 1, day + 1 + Aftermath);
        double before = Usual(day - Surroundings, day, day, day) ?? after;
        bool isWhole = ratio >= AnyRatio || Math.Abs((ratio / Math.Round(ratio)) - 1) <= slack;
        bool standsOut = Math.Log(ratio) >= 12 * Math.Max(before, after);
        return isWhole && standsOut && before <= 4 * ordinary && after <= Calm * ordinary && !IsShared(day);
    }

    // Whether the median asset made a quarter of the move. If that is far out, it is a whole row of errors instead.
    private bool IsShared(int day)
    {
        int count = 0, stride = WorkerTeam.TasksFor(_all.Columns, 31);
        for (int column = 0; column < _all.Columns; column += stride)
        {
            if (column != _column && double.IsFinite(_all[day, column]))
            {
                _scratch[count++] = _all[day, column] / _returns[day];
            }
        }

        return count >= 3 && Ratio(Move(day)) < FarOut && Median.Lower(_scratch[..count]) > 0.25;
    }

    /// <summary>
    /// The mean move of some days but two, in decimals. It is 1.2 times their median, which no other jump can sway.
    /// </summary>
    private double? Usual(int first, int end, int passed, int passedToo)
    {
        int count = 0;
        for (int day = Math.Max(0, first); day < Math.Min(_returns.Length, end); day++)
        {
            if (day != passed && day != passedToo && Math.Abs(_returns[day]) > 0)
            {
                _scratch[count++] = Math.Abs(Move(day));
            }
        }

        return count == 0 ? null : 1.2 * Median.Lower(_scratch[..count]);
    }

    private double MeanSize(int first, int end)
    {
        (double sum, int count) = (0, 0);
        for (int day = Math.Max(0, first); day < Math.Min(_returns.Length, end); day++)
        {
            (sum, count) = double.IsFinite(_returns[day]) ? (sum + Math.Abs(Move(day)), count + 1) : (sum, count);
        }

        return sum / Math.Max(1, count);
    }
}
