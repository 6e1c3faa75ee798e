namespace FactorCov.Data;

/// <summary>Puts assets that trade on different days on one calendar, so that none of them loses a return.</summary>
internal static class TradingCalendar
{
    /// <summary>
    /// Makes one row of those in the same week or month, where markets ended the period on different dates.
    /// </summary>
    public static DatedTable MergePeriods(DatedTable table)
    {
        // The table's own steps mislead if it has two rows to a period, so those of its fullest column are taken.
        int fullest = table.Known().Index().MaxBy(column => column.Item).Index;
        Frequency frequency =
            Frequency.Of(table.Rows.Where(row => !double.IsNaN(row.Values[fullest])).Select(row => row.Date));
        if (frequency.Period is Period.Intraday or Period.Daily or Period.Irregular)
        {
            return table;
        }

        DatedRow[][] periods = [.. table.Rows.GroupBy(row => frequency.Key(row.Date), (_, rows) => rows.ToArray())];
        IEnumerable<int> columns = Enumerable.Range(0, table.Names.Length);
        bool Clashes(DatedRow[] rows) => rows.Length > 1
            && columns.Any(column => rows.Count(row => !double.IsNaN(row.Values[column])) > 1);
        DatedRow Merge(DatedRow[] rows) => rows.Length == 1 ? rows[0] : new DatedRow(
            rows[^1].Date,
            [.. columns.Select(column => rows.Select(row => row.Values[column]).Aggregate(double.MaxNumber))]);
        return periods.Length == table.Rows.Count || periods.Any(Clashes)
            ? table
            : table with { Rows = [.. periods.Select(Merge)], Frequency = frequency };
    }

    /// <summary>Takes out the dates that are no trading days. What moved on them counts on the next that is.</summary>
    /// <returns>The table, and for each asset whether its blanks are holidays.</returns>
    public static (DatedTable Table, bool[] HasHolidays) Align(
        DatedTable assets, FactorCalendar? factors, DataOptions options, ReadContext context)
    {
        bool isDaily = assets.Frequency.Period == Period.Daily, arePrices = options.PricesPath is not null;

        // An empty row is a holiday for all, unless the factors traded.
        DatedRow[] rows = [.. assets.Rows.Where(row => !(arePrices && row.IsEmpty
            && (factors?.IsClosed(row.Date) ?? (isDaily && options.BlankPrices != BlankPrices.Missing))))];
        DayOfWeek[] restDays = isDaily ? Weekends.RestDays(rows) : [];
        bool IsWeekend(DatedRow row) => isDaily && (factors is null
            ? restDays.Contains(row.Date.DayOfWeek)
            : row.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday && factors.IsHoliday(row.Date));

        Blanks blanks = new([.. rows.Where(row => !IsWeekend(row) && !row.IsEmpty)], assets.Names.Length);
        bool mixesCalendars = options.BlankPrices switch
        {
            BlankPrices.Auto => assets.Frequency.Period is Period.Daily or Period.Weekly
                && (restDays.Length > 0 || rows.Any(row => IsWeekend(row) && !row.IsEmpty) || blanks.FollowCalendars),
            _ => options.BlankPrices == BlankPrices.Holiday,
        };
        bool IsOff(DatedRow row) =>
            IsWeekend(row) || (isDaily && mixesCalendars && factors?.IsHoliday(row.Date) == true);

        DateTime[] off = [.. rows.Where(row => IsOff(row) && !row.IsEmpty).Select(row => row.Date)];
        if (off.Length > 0)
        {
            context.Notes.Add(
                $"{assets.File}: on {Wording.Count(off.Length, "date")} ({Wording.Dates(off)}) "
                + $"{(factors is null ? "only some of the assets" : "the factors do not")} trade. "
                + "What moved then is compounded into the next day's return.");
        }

        bool[] hasHolidays = [.. Enumerable.Range(0, assets.Names.Length).Select(asset =>
            mixesCalendars && (options.BlankPrices == BlankPrices.Holiday || blanks.AreFew(asset)))];
        List<DatedRow> kept = arePrices ? [.. rows.Where(row => !IsOff(row))] : Fold(rows, IsOff);
        return (assets with { Rows = kept }, hasHolidays);
    }

    // Prices need no such step: a return between the rows that are left is compounded already.
    private static List<DatedRow> Fold(DatedRow[] returns, Func<DatedRow, bool> isOff)
    {
        List<DatedRow> kept = [];
        Dictionary<int, (DateTime Date, double Return)> carried = [];
        foreach (DatedRow row in returns)
        {
            foreach ((int asset, (DateTime date, double earlier)) in carried)
            {
                if (!double.IsNaN(row.Values[asset]) && carried.Remove(asset) && Blanks.IsBrief(date, row.Date))
                {
                    row.Values[asset] += earlier * (1 + row.Values[asset]);
                }
            }

            if (!isOff(row))
            {
                kept.Add(row);
                continue;
            }

            foreach ((int asset, double value) in row.Values.Index().Where(cell => !double.IsNaN(cell.Item)))
            {
                carried[asset] = (row.Date, value);
            }
        }

        return kept;
    }

    /// <summary>The number of values in each column.</summary>
    public static int[] Known(this DatedTable table)
    {
        int[] known = new int[table.Names.Length];
        Array.Fill(known, table.Rows.Count);
        foreach ((_, double[] values) in table.Rows)
        {
            for (int column = 0; column < values.Length; column++)
            {
                if (double.IsNaN(values[column]))
                {
                    known[column]--;
                }
            }
        }

        return known;
    }
}
