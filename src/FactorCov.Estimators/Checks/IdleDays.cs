using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the days on which a price did not move: all of them, a frozen stretch, or many here and there. Such a day's
/// return is 0, or minus a risk-free rate that the fit never sees, but which is small and like that of nearby days.
/// </summary>
internal readonly ref struct IdleDays
{
    // At this share of idle days, a basket's risk from daily returns is understated by a fifth.
    private const double Thin = 0.25;

    // A stretch is frozen if the asset's other idle days would line up so in one history of a thousand.
    private const double Chance = 1e-3;

    // However thin the asset, so many idle rows are a freeze. It is less than any forecast's window.
    private const int LongestThin = 63;

    private readonly Span<double> _returns;
    private readonly Span<int> _days;
    private readonly Span<bool> _isIdle;

    public IdleDays(int days, Workspace scratch)
    {
        _returns = scratch.Take<double>(days);
        _days = scratch.Take<int>(days);
        _isIdle = scratch.Take<bool>(days);
    }

    /// <returns>Whether the price is frozen at its last return.</returns>
    public bool Check(ReadOnlySpan<double> returns, int column, in Profile profile, Yardstick usual, Findings findings)
    {
        // Some files repeat the last price through a holiday. Five equal weekly or monthly prices are no chance.
        int shortest = usual.IsDailyOrFiner ? TradingTime.LongestClosure + 1 : 5;

        // Less a rate, idle days show as more small losses than small gains: by 3.5 standard errors, or it is chance.
        int surplus = profile.SmallLosses - profile.SmallGains;
        bool mayBeThin = profile.Zeros >= Thin * profile.Known
            || (surplus >= 0.6 * Thin * profile.Known
                && surplus >= 3.5 * Math.Sqrt(profile.SmallLosses + profile.SmallGains));
        if (!mayBeThin && profile.LongestQuiet < shortest - 1 && profile.Known >= shortest)
        {
            return false;
        }

        // The rate is judged against the asset's own moves, but a wild stock gets no more room than the median one.
        int count = Mark(returns, Math.Min(usual.Size, profile.Reach), usual.Size);
        Span<bool> isIdle = _isIdle[..count];
        int fewest = shortest;
        shortest = Math.Clamp(BeyondChance(isIdle), shortest, LongestThin);
        (int frozen, int zeros, bool isFrozenNow) = (0, profile.Zeros, false);
        for (int end = 0; NextRun(isIdle, ref end) is int first;)
        {
            if (end - first >= shortest)
            {
                isFrozenNow = end == count;
                (frozen, zeros) = (frozen + end - first, zeros - _returns[first..end].Count(0.0));
                Freeze(column, first, end, count, findings);
            }
        }

        // Where there is no rate, the zeros are an exact count.
        int rest = count - frozen, idle = zeros >= Thin * rest ? zeros : isIdle.Count(true) - frozen;
        if (mayBeThin && idle >= Math.Max(Thin * rest, fewest))
        {
            findings.OfAsset(FitWarningKind.ThinTrading, column, (double)idle / rest, profile.First, profile.End - 1);
        }

        return (findings.IsForecast && DistrustTail(column, count, shortest, frozen > 0, findings)) || isFrozenNow;
    }

    /// <summary>
    /// Once freezes and ticks are left out, the idle days between them may be all that a forecast sees of the asset,
    /// and it would look riskless. So they are left out too. Returns whether that showed a new freeze.
    /// </summary>
    private bool DistrustTail(int column, int count, int shortest, bool isNamed, Findings findings)
    {
        (int first, bool isCovered) = (count, true);
        while (first > 0 && findings.Distrusts(column, _days[first - 1]) is bool isOut && (isOut || _isIdle[first - 1]))
        {
            (first, isCovered) = (first - 1, isCovered && isOut);
        }

        if (isCovered || (first > 0 && count - first < shortest))
        {
            return false;
        }

        findings.Distrust(column, _days[first], _days[count - 1]);
        if (!isNamed)
        {
            findings.OfAsset(FitWarningKind.FrozenPriceLeftOut, column, 1, _days[first], _days[count - 1]);
        }

        return !isNamed;
    }

    /// <summary>The start of the next run of idle days, whose end replaces the one given.</summary>
    private static int? NextRun(ReadOnlySpan<bool> isIdle, ref int end)
    {
        int first = isIdle[end..].IndexOf(true) is >= 0 and int skipped ? end + skipped : isIdle.Length;
        end = isIdle[first..].IndexOf(false) is >= 0 and int length ? first + length : isIdle.Length;
        return first < end ? first : null;
    }

    /// <summary>
    /// The shortest run that thin trading does not explain, going by the days outside the longest run.
    /// </summary>
    private static int BeyondChance(ReadOnlySpan<bool> isIdle)
    {
        int runs = 0, lengths = 0, longest = 0;
        for (int end = 0; NextRun(isIdle, ref end) is int first;)
        {
            (runs, lengths, longest) = (runs + 1, lengths + end - first, Math.Max(longest, end - first));
        }

        int moves = isIdle.Count(false);
        double share = (double)(lengths - longest) / Math.Max(1, lengths - longest + moves);
        return runs < 2 ? 0 : (int)Math.Ceiling(Math.Log(Chance / Math.Max(1, moves)) / Math.Log(share));
    }

    /// <summary>Gathers the returns that are known, marks the idle ones, and gives their number.</summary>
    private int Mark(ReadOnlySpan<double> returns, double reach, double largestFill)
    {
        int count = 0;
        for (int day = 0; day < returns.Length; day++)
        {
            if (double.IsFinite(returns[day]))
            {
                (_returns[count], _days[count]) = (returns[day], day);
                count++;
            }
        }

        (double lowest, double highest) = (-Profile.HighestRate * reach, Profile.LowestRate * reach);
        double near = Profile.QuietStep / 2 * reach;
        for (int k = 0; k < count; k++)
        {
            // A return that is repeated to the last digit was filled in, unless it is as large as an exchange's limit.
            double x = _returns[k];
            bool repeats = (k > 0 && x == _returns[k - 1]) || (k + 1 < count && x == _returns[k + 1]);
            bool isIdle = x == 0 || (repeats && Math.Abs(x) <= largestFill);
            if (!isIdle && x >= lowest && x <= highest)
            {
                for (int other = Math.Max(0, k - 3); other < Math.Min(count, k + 4); other++)
                {
                    isIdle |= other != k && _returns[other] <= highest && Math.Abs(_returns[other] - x) <= near;
                }
            }

            _isIdle[k] = isIdle;
        }

        return count;
    }

    private void Freeze(int column, int first, int end, int count, Findings findings)
    {
        FitWarningKind kind = findings.IsForecast ? FitWarningKind.FrozenPriceLeftOut : FitWarningKind.FrozenPrice;
        findings.OfAsset(kind, column, end == count ? 1 : 0, _days[first], _days[end - 1]);

        // The move that ends the stretch covers all of it, and so is no return of one day either. But one that the next
        // day repeats is an exchange's limit.
        bool catchesUp = end < count
            && !(end + 1 < count && Math.Abs(_returns[end + 1] - _returns[end]) <= Math.Abs(_returns[end]) / 4);
        findings.Distrust(column, _days[first], _days[catchesUp ? end : end - 1]);
    }
}
