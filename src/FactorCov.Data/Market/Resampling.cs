namespace FactorCov.Data;

/// <summary>Gives a table the frequency of most of its columns, and one row for each such period.</summary>
internal static class Resampling
{
    // Enough for a clear majority to show.
    private const int ColumnsAsked = 31;

    /// <summary>The table's own steps mislead if its columns have different dates, so the columns vote.</summary>
    public static Frequency Vote(DatedTable table)
    {
        if (table.Rows.All(row => row.Known * 2 > table.Names.Length))
        {
            return table.Frequency;
        }

        Frequency[] votes =
        [
            .. from column in DatedTable.Spread(table.Names.Length, ColumnsAsked)
               let dates = table.Rows.Where(row => !double.IsNaN(row.Values[column])).Select(row => row.Date).ToArray()
               where dates.Length > 2
               select Frequency.Of(dates),
        ];
        return votes.FirstOrDefault(
            vote => vote.Period != Period.Irregular && votes.Count(vote.Matches) * 2 > votes.Length, table.Frequency);
    }

    /// <summary>
    /// Makes one row of those in the same period, as where markets end a month on different dates. A column that has
    /// several values in a period gives its latest price, or its compounded returns.
    /// </summary>
    public static DatedTable Merge(DatedTable table, bool arePrices, ReadContext context)
    {
        Frequency frequency = table.Frequency;
        long Key(DatedRow row) => frequency.Period == Period.Intraday
            ? (row.Date.Ticks - 1) / frequency.Step.Ticks
            : frequency.Key(row.Date);
        List<DatedRow> merged = [];
        SortedSet<int> finer = [];
        for (int first = 0, end = 1; first < table.Rows.Count; first = end++)
        {
            while (end < table.Rows.Count && Key(table.Rows[end]) == Key(table.Rows[first]))
            {
                end++;
            }

            merged.AddRange(end == first + 1
                ? [table.Rows[first]]
                : Combine([.. table.Rows.Skip(first).Take(end - first)], arePrices, finer));
        }

        if (finer.Count > 0)
        {
            context.Warnings.Add($"{table.File}: most columns are {frequency.Name}, so the dates in between were left "
                + $"out of {Wording.Names(finer.Select(column => table.Names[column]))}. What moved then is kept.");
        }

        return table with { Rows = merged };
    }

    private static DatedRow[] Combine(DatedRow[] rows, bool arePrices, SortedSet<int> finer)
    {
        DatedRow[][] columns = [.. Enumerable.Range(0, rows[0].Values.Length)
            .Select(column => Array.FindAll(rows, row => !double.IsNaN(row.Values[column])))];
        int[] repeating = [.. Enumerable.Range(0, columns.Length).Where(column => columns[column].Length > 1)];
        if (repeating.Length * 2 >= columns.Count(column => column.Length > 0))
        {
            return rows;
        }

        // One column alone does not move the period's date.
        finer.UnionWith(repeating);
        DateTime date = (Array.FindLast(rows, row => row.Known > 1) ?? rows[^1]).Date;
        double Value(DatedRow[] own, int column) => own.Length == 0 ? double.NaN
            : arePrices ? (Array.FindLast(own, row => row.Date <= date) ?? own[0]).Values[column]
            : own.Select(row => row.Values[column]).Aggregate((sum, next) => sum + (next * (1 + sum)));
        return [new DatedRow(date, [.. columns.Select(Value)])];
    }
}
