namespace FactorCov.Data;

/// <summary>Joins returns to factors by period, and says what the factors' dates reveal about the assets'.</summary>
internal sealed class FactorCalendar
{
    private readonly DatedTable _factors;
    private readonly long[] _keys;
    private readonly HashSet<long> _blankKeys;

    public FactorCalendar(DatedTable factors, DatedTable assets)
    {
        if (factors.Rows.Count > 1 && assets.Rows.Count > 1 && !factors.Frequency.Matches(assets.Frequency))
        {
            throw new DataFileException(
                $"{assets.File} is {assets.Frequency.Name}, but {factors.File} is {factors.Frequency.Name}. "
                + "Give DataOptions.FactorsPath a file of the same frequency, or pick its section with "
                + "DataOptions.FactorsSection.");
        }

        if (factors.IsUtc != assets.IsUtc)
        {
            throw new DataFileException(
                $"Only one of {assets.File} and {factors.File} gives its times with a UTC offset, so they cannot be "
                + "matched. Give both files offsets, or neither.");
        }

        _factors = factors with { Rows = [.. factors.Rows.Where(row => !row.IsEmpty)] };
        _keys = Keys(_factors);
        _blankKeys = [.. factors.Rows.Where(row => row.IsEmpty).Select(row => factors.Frequency.Key(row.Date))];
    }

    /// <summary>Whether the factors run past the date on both sides and have no row for it.</summary>
    public bool IsClosed(DateTime date) =>
        Find(date) is < 0 and int gap && ~gap > 0 && ~gap < _keys.Length
        && !_blankKeys.Contains(_factors.Frequency.Key(date));

    /// <summary>Whether it is closed, and opens again soon enough that no rows need be missing.</summary>
    public bool IsHoliday(DateTime date) =>
        IsClosed(date) && TradingTime.IsBrief(_factors.Rows[~Find(date) - 1].Date, _factors.Rows[~Find(date)].Date);

    /// <summary>The number of factor periods after one date and up to another; null if they begin later.</summary>
    public int? PeriodsBetween(DateTime earlier, DateTime later) =>
        CountUpTo(earlier) is > 0 and int before ? CountUpTo(later) - before : null;

    /// <summary>The rows that both tables have, under the dates of the returns.</summary>
    public (DatedTable Returns, DatedTable Factors) Join(DatedTable returns, ReadContext context)
    {
        Keys(returns);
        DatedRow[] kept = [.. returns.Rows.Where(row => Find(row.Date) >= 0)];
        string ranges =
            $"{returns.File} has returns from {returns.Range}, and {_factors.File} runs from {_factors.Range}";
        if (kept.Length == 0 || kept.Length * 2 < Math.Min(returns.Rows.Count, _keys.Length))
        {
            throw new DataFileException(
                $"The dates barely overlap: {ranges}, with {Wording.Count(kept.Length, "date")} in common. Give files "
                + "for the same period"
                + (kept.Length == 0 ? "." : ", or select it by DataOptions.From and DataOptions.To."));
        }

        if (kept.Length < returns.Rows.Count)
        {
            DateTime[] lost = [.. returns.Rows.Select(row => row.Date).Where(date => Find(date) < 0)];
            context.Warnings.Add(
                $"Left out {Wording.Count(lost.Length, "date")} without factors ({Wording.Dates(lost)}): {ranges}.");
        }

        DatedRow[] matches = [.. kept.Select(row => _factors.Rows[Find(row.Date)])];
        WarnOfOffset(returns.File, kept, matches, context);
        DatedRow[] joined = [.. kept.Zip(matches, (row, match) => match with { Date = row.Date })];
        Array.ForEach(matches, CheckComplete);
        return (returns with { Rows = kept }, _factors with { Rows = joined });
    }

    private static long[] Keys(DatedTable table)
    {
        long[] keys = [.. table.Rows.Select(row => table.Frequency.Key(row.Date))];
        for (int i = 1; i < keys.Length; i++)
        {
            if (keys[i] == keys[i - 1])
            {
                throw new DataFileException(
                    $"{table.File} is {table.Frequency.Name}, but {Wording.Date(table.Rows[i - 1].Date)} and "
                    + $"{Wording.Date(table.Rows[i].Date)} fall in the same period. Delete one of the rows.");
            }
        }

        return keys;
    }

    private int Find(DateTime date) => Array.BinarySearch(_keys, _factors.Frequency.Key(date));

    private int CountUpTo(DateTime date) => Find(date) is var index && index >= 0 ? index + 1 : ~index;

    // The last trading day of a month is up to four days before its end; a week has no such slack.
    private void WarnOfOffset(string file, DatedRow[] returns, DatedRow[] factors, ReadContext context)
    {
        double slack = _factors.Frequency.Period == Period.Weekly ? 1 : 4;
        (DatedRow First, DatedRow Second)[] apart =
            [.. returns.Zip(factors).Where(pair => Math.Abs((pair.First.Date - pair.Second.Date).Days) > slack)];
        if (apart.Length * 2 > returns.Length)
        {
            context.Warnings.Add(
                $"{file}: {Wording.Date(apart[0].First.Date)} was joined to the factors of "
                + $"{Wording.Date(apart[0].Second.Date)}, and so on. Check that both cover the same days.");
        }
    }

    private void CheckComplete(DatedRow row)
    {
        if (Array.FindIndex(row.Values, double.IsNaN) is >= 0 and int column)
        {
            throw new DataFileException(
                $"{_factors.File}, column {Wording.Quote(_factors.Names[column])}: there is no value on "
                + $"{Wording.Date(row.Date)}. Fill it in, delete the row or the column, or narrow DataOptions.From and "
                + "DataOptions.To.");
        }
    }
}
