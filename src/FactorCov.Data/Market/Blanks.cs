namespace FactorCov.Data;

/// <summary>
/// The brief runs of blanks between an asset's values, and whether they are holidays or holes. Holes fall anywhere.
/// Holidays close several assets at once, and come back every year.
/// </summary>
internal sealed class Blanks
{
    // The log of the odds against chance at which blanks are taken to have a cause.
    private const double Convincing = 9;

    private readonly DatedRow[] _rows;
    private readonly List<int>[] _blanks;
    private readonly int[] _witnesses;
    private readonly int[] _first;
    private readonly int[] _last;

    public Blanks(DatedRow[] rows, int assets, Weekends weekends)
    {
        (_rows, _first, _last) = (rows, new int[assets], new int[assets]);
        _blanks = Array.ConvertAll(_first, _ => new List<int>());
        Array.Fill(_last, -1);
        for (int row = 0; row < rows.Length; row++)
        {
            double[] values = rows[row].Values;
            for (int asset = 0; asset < assets; asset++)
            {
                if (double.IsNaN(values[asset]))
                {
                    continue;
                }

                if (_last[asset] < 0)
                {
                    _first[asset] = row;
                }
                else if (_last[asset] < row - 1 && TradingTime.IsBrief(rows[_last[asset]].Date, rows[row].Date))
                {
                    _blanks[asset].AddRange(Enumerable.Range(_last[asset] + 1, row - _last[asset] - 1));
                }

                _last[asset] = row;
            }
        }

        _witnesses = [.. Enumerable.Range(0, assets)
            .Where(asset => _blanks[asset].Count > 0 && AreFew(asset) && !weekends.HasOwnWeekend(asset))];
    }

    /// <summary>Whether the assets keep different holidays. It takes two of them to show that.</summary>
    public bool FollowCalendars =>
        _witnesses.Length > 1 && (ComeTogether() || HaveTwins() || _witnesses.Where(ComeBack).Skip(1).Any());

    /// <summary>No market is closed on more than a third of the days. Such an asset is seldom priced.</summary>
    public bool AreFew(int asset) => _blanks[asset].Count * 3 <= Life(asset);

    /// <summary>The rows on which one asset trades, and at least so many are briefly closed.</summary>
    public IEnumerable<DatedRow> LoneRows(int fewestClosed) => _rows.Where((row, index) =>
        row.Known == 1 && _blanks.Count(blanks => blanks.BinarySearch(index) >= 0) >= fewestClosed);

    /// <summary>Whether an asset's blanks return each year, on the same date or the same day of the week.</summary>
    public bool ComeBack(int asset)
    {
        HashSet<DateTime> closed = [.. _blanks[asset].Select(row => _rows[row].Date)];
        DateTime[] later = [.. closed.Where(date => (date - _rows[_first[asset]].Date).Days > 366)];
        int hits = later.Count(date => closed.Contains(date.AddYears(-1)) || closed.Contains(date.AddDays(-364)));
        return hits * 3 > later.Length && Surprise(hits, later.Length, 2.0 * closed.Count / Life(asset)) > Convincing;
    }

    /// <summary>Chernoff's bound: minus the log of the chance of so many hits, at most.</summary>
    private static double Surprise(int hits, int trials, double rate)
    {
        double share = (double)hits / trials;
        double misses = hits < trials ? (trials - hits) * Math.Log((1 - share) / (1 - rate)) : 0;
        return share <= rate ? 0 : (hits * Math.Log(share / rate)) + misses;
    }

    private int Life(int asset) => _last[asset] - _first[asset] + 1;

    // Whether one day closes more assets than chance would. The rate is that of the assets that have any blanks, or a
    // few with many holes would seem to share them.
    private bool ComeTogether()
    {
        int[] closed = new int[_rows.Length];
        Array.ForEach(_witnesses, asset => _blanks[asset].ForEach(row => closed[row]++));
        double rate = closed.Sum(count => (double)count) / _witnesses.Sum(asset => (double)Life(asset));
        return Surprise(closed.Max(), _witnesses.Length, rate) > Convincing + Math.Log(_rows.Length);
    }

    // Whether two assets, of which neither is a copy of the other, are closed on the very same scattered days.
    private bool HaveTwins() => _witnesses
        .Where(asset => _blanks[asset] is { Count: >= 3 } days && days[^1] - days[0] > 2 * days.Count)
        .GroupBy(asset => string.Join(' ', _blanks[asset]), asset => _rows[_last[asset]].Values[asset])
        .Any(lastValues => lastValues.Distinct().Count() > 1);
}
