namespace FactorCov.Data;

/// <summary>
/// The brief runs of blanks between an asset's values, and whether they are holidays or holes. Holes fall anywhere.
/// Holidays close several assets at once, and come back every year.
/// </summary>
internal sealed class Blanks
{
    // Exchanges close for up to eleven days at the lunar new year, which in weekly data skips a row.
    private static readonly TimeSpan LongestClosure = TimeSpan.FromDays(14);

    // The log of the odds against chance at which blanks are taken to have a cause.
    private const double Convincing = 9;

    private readonly DatedRow[] _rows;
    private readonly List<(int Asset, int Row)> _cells = [];
    private readonly int[] _counts;
    private readonly int[] _first;
    private readonly int[] _last;

    public Blanks(DatedRow[] rows, int assets)
    {
        (_rows, _counts, _first, _last) = (rows, new int[assets], new int[assets], new int[assets]);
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
                else if (_last[asset] < row - 1 && IsBrief(rows[_last[asset]].Date, rows[row].Date))
                {
                    for (int blank = _last[asset] + 1; blank < row; blank++, _counts[asset]++)
                    {
                        _cells.Add((asset, blank));
                    }
                }

                _last[asset] = row;
            }
        }

        _cells.RemoveAll(cell => !AreFew(cell.Asset));
    }

    /// <summary>Whether the table shows that its assets keep different holidays.</summary>
    public bool FollowCalendars => _cells.Count > 0 && (ComeTogether() || ComeBack());

    // Taken over the assets that have any, or a few with many holes would seem to share them.
    private double Rate => (double)_cells.Count / Gappy.Sum(asset => (long)Life(asset));

    private IEnumerable<int> Gappy =>
        Enumerable.Range(0, _counts.Length).Where(asset => _counts[asset] > 0 && AreFew(asset));

    /// <summary>Whether a market may have been closed all the time between two dates.</summary>
    public static bool IsBrief(DateTime earlier, DateTime later) => later - earlier <= LongestClosure;

    /// <summary>No market is closed on more than a third of the days. Such an asset is seldom priced.</summary>
    public bool AreFew(int asset) => _counts[asset] * 3 <= Life(asset);

    /// <summary>Chernoff's bound: minus the log of the chance of so many hits, at most.</summary>
    private static double Surprise(int hits, int trials, double rate)
    {
        double share = (double)hits / trials;
        double misses = hits < trials ? (trials - hits) * Math.Log((1 - share) / (1 - rate)) : 0;
        return share <= rate ? 0 : (hits * Math.Log(share / rate)) + misses;
    }

    private int Life(int asset) => _last[asset] - _first[asset] + 1;

    // Either one day closes many assets, or two assets are closed on the very same days.
    private bool ComeTogether()
    {
        (int assets, double rate) = (Gappy.Count(), Rate);
        return Surprise(_cells.CountBy(cell => cell.Row).Max(row => row.Value), assets, rate)
                > Convincing + Math.Log(_rows.Length)
            || _cells.GroupBy(cell => cell.Asset, cell => cell.Row)
                .Where(days => days.Count() >= 3 && days.Last() - days.First() > 2 * days.Count())
                .CountBy(days => string.Join(' ', days))
                .Any(pattern => pattern.Value > 1);
    }

    // A holiday has a fixed date, or a fixed day of the week.
    private bool ComeBack()
    {
        HashSet<(int, DateTime)> closed = [.. _cells.Select(cell => (cell.Asset, _rows[cell.Row].Date))];
        bool[] cameBack =
        [
            .. _cells.Select(cell => (cell.Asset, _rows[cell.Row].Date))
                .Where(cell => (cell.Date - _rows[_first[cell.Asset]].Date).Days > 366)
                .Select(cell => closed.Contains((cell.Asset, cell.Date.AddYears(-1)))
                    || closed.Contains((cell.Asset, cell.Date.AddDays(-364)))),
        ];
        int hits = cameBack.Count(hit => hit);
        return hits * 3 > cameBack.Length && Surprise(hits, cameBack.Length, 2 * Rate) > Convincing;
    }
}
