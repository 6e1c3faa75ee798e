using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Finds the returns that are more likely errors than news: bad ticks, impossible moves and splits.</summary>
internal readonly ref struct Jumps
{
    /// <summary>A loss of everything is a bankruptcy, even with a risk-free rate taken off. This much is not.</summary>
    public const double BeyondRuin = 1.02;

    /// <summary>The scratch that a check needs.</summary>
    public const int ScratchLength = (2 * Surroundings) + TradingTime.LongestClosure + 3;

    // Sizes are ratios of the larger price to the smaller. No split explains the first, and little else the second.
    private const double Impossible = 25;
    private const double AlwaysSuspect = 9.5;
    private const double AnyRatio = 6;
    private const double FarOut = 2.5;
    private const double AboutDouble = 1.8;
    private const double SmallestTick = 1.22;

    // The days on either side that show what is usual for the asset, and the days that a shock takes to die down.
    private const int Surroundings = 40;
    private const int Aftermath = 5;

    // The trades for which a price may stay wrong.
    private const int LongestWrong = 5;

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
        int tries = Ratio(Move(day)) >= (_usual.IsDailyOrFiner ? FarOut : AnyRatio) ? LongestWrong : 1;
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

        // Little is left of a price that falls this far, and a risk-free rate or rounding can take all of that.
        if (1 + up >= AlwaysSuspect && Math.Abs(1 + down - (1 / (1 + up))) <= BeyondRuin - 1)
        {
            return true;
        }

        double rise = Math.Log(1 + up), fall = -Math.Log(1 + down);
        double size = Math.Min(rise, fall), left = Math.Abs(rise - fall);
        if (!(left <= size / 3) || size < Math.Log(SmallestTick) || IsShared(day))
        {
            return false;
        }

        double own = Usual(day - Surroundings, next + Surroundings, day, next) ?? Typical;
        double nearby = Math.Max(MeanSize(day - Aftermath, day), MeanSize(next + 1, next + 1 + Aftermath));
        if (1 + up >= AboutDouble)
        {
            // A bank can halve in one month of a crisis and double in the next.
            return size >= 6 * own
                && left <= Math.Max(5 * Math.Min(own, Typical), size / 10)
                && (_usual.IsDailyOrFiner || 1 + up >= AnyRatio || nearby <= Math.Min(2.3 * own, size / 6));
        }

        // Stocks do leap by a third on news and fall back, and a forecast that dropped that would understate risk. So a
        // small tick must stand alone, in a quiet stock.
        return size >= (1 + up >= 1.4 ? 10 : 14) * own
            && left <= 5 * Math.Min(own, 1.3 * Typical)
            && own <= 2 * Typical
            && nearby <= 2.3 * own;
    }

    // A split is a whole ratio times an ordinary day. A crash is news, and the days after it are wild.
    private bool IsSplit(int day)
    {
        double ratio = Ratio(Move(day));
        if (ratio >= AlwaysSuspect)
        {
            return true;
        }

        // Over a month or more, prices halve and double in earnest.
        if (ratio < AboutDouble || _usual.IsMonthlyOrCoarser)
        {
            return false;
        }

        double after = MeanSize(day + 1, day + 1 + Aftermath);
        double before = Usual(day - Surroundings, day, day, day) ?? after;
        double slack = Math.Clamp(3 * Math.Min(before, Typical), 0.04, 0.12);
        return (ratio >= AnyRatio || Math.Abs((ratio / Math.Round(ratio)) - 1) <= slack)
            && before <= Math.Max(4 * Typical, 0.01)
            && Math.Max(12 * before, 10 * after) <= Math.Log(Math.Min(ratio, FarOut))
            && after <= Math.Max(Math.Max(2.3 * Typical, 1.25 * before), 0.02)
            && !IsShared(day);
    }

    // Whether the whole market made much of the move. No market trebles, so that would be a whole row of errors.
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

        return count >= 3 && Ratio(Move(day)) < 3 && Median.Lower(_scratch[..count]) > 0.25;
    }

    /// <summary>
    /// The mean size that the median move of some days implies, in decimals. Two days are passed over.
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
