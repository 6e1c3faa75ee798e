namespace FactorCov.Data;

/// <summary>Puts assets that trade on different days on one calendar, so that none of them loses a return.</summary>
internal static class TradingCalendar
{
    // A few stray dates are worth a note, and more a warning.
    private const int FewDates = 5;

    // Two assets may lack a price on the same day by chance.
    private const int FewestClosed = 3;

    /// <summary>Takes out the dates that are no trading days. What moved on them counts on the next that is.</summary>
    /// <returns>The table, and for each asset whether its blanks are holidays.</returns>
    public static (DatedTable Table, bool[] HasHolidays) Align(
        DatedTable assets, FactorCalendar? factors, DataOptions options, ReadContext context)
    {
        bool isDaily = assets.Frequency.Period == Period.Daily, arePrices = options.PricesPath is not null;
        bool guesses = options.BlankPrices == BlankPrices.Auto && (isDaily || assets.Frequency.Period == Period.Weekly);
        int count = assets.Names.Length;
        if (!isDaily && options.Week != TradingWeek.Auto)
        {
            throw new DataFileException($"{assets.File} is {assets.Frequency.Name}, but DataOptions.Week goes with "
                + "daily data.");
        }

        // An empty row is a holiday for all, unless the factors traded.
        DatedRow[] rows = [.. assets.Rows.Where(row => !(arePrices && row.IsEmpty
            && (factors?.IsClosed(row.Date) ?? (isDaily && options.BlankPrices != BlankPrices.Missing))))];
        Weekends weekends = new(isDaily ? rows : [], count, options.Week);
        bool IsWeekend(DatedRow row) => isDaily && (factors is null || options.Week != TradingWeek.Auto
            ? weekends.RestDays.Contains(row.Date.DayOfWeek)
            : row.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday && factors.IsHoliday(row.Date));
        HashSet<DatedRow> off = [.. rows.Where(IsWeekend)];
        DatedRow[] Open() => Array.FindAll(rows, row => !off.Contains(row) && !row.IsEmpty);

        // A date on which one asset trades alone is no evidence about the others.
        Blanks blanks = new(Open(), count, weekends);
        bool hasWeekendTrade = off.Any(row => !row.IsEmpty);
        bool shareWeekends = off.Any(row => row.Known >= Math.Min(2, count));
        DatedRow[] lone = !guesses || !isDaily ? [] : [.. blanks.LoneRows(hasWeekendTrade ? 1 : FewestClosed)
            .Where(row => factors?.IsHoliday(row.Date) != false)];
        blanks = lone.Length == 0 ? blanks : new([.. Open().Except(lone)], count, weekends);
        bool mixesCalendars =
            guesses ? shareWeekends || blanks.FollowCalendars : options.BlankPrices == BlankPrices.Holiday;
        off.UnionWith(mixesCalendars ? rows.Where(row => isDaily && factors?.IsHoliday(row.Date) == true) : lone);
        Tell([.. rows.Where(row => off.Contains(row) && !row.IsEmpty).Select(row => row.Date)]);

        bool[] hasHolidays = [.. Enumerable.Range(0, count).Select(asset => guesses
            ? blanks.AreFew(asset) && (mixesCalendars || weekends.HasOwnWeekend(asset) || blanks.ComeBack(asset))
            : mixesCalendars)];
        List<DatedRow> kept = arePrices ? [.. rows.Where(row => !off.Contains(row))] : Fold(rows, off.Contains);
        return (assets with { Rows = kept }, hasHolidays);

        void Tell(DateTime[] dates)
        {
            string reason = options.Week != TradingWeek.Auto ? "the market is closed"
                : factors is null ? "most of the assets do not trade"
                : "the factors do not trade";
            if (dates.Length > 0)
            {
                (dates.Length > FewDates && options.Week == TradingWeek.Auto ? context.Warnings : context.Notes).Add(
                    $"{assets.File}: left out {Wording.Count(dates.Length, "date")} ({Wording.Dates(dates)}) on which "
                    + $"{reason}. What moved then is compounded into the next day's return."
                    + (factors is null && hasWeekendTrade ? " DataOptions.Week states the trading week." : ""));
            }
        }
    }

    // Compounds the returns of the dates that go into each asset's next one. For prices, dropping the rows does that.
    private static List<DatedRow> Fold(DatedRow[] returns, Func<DatedRow, bool> isOff)
    {
        List<DatedRow> kept = [];
        Dictionary<int, (DateTime Date, double Return)> carried = [];
        foreach (DatedRow row in returns)
        {
            foreach ((int asset, (DateTime date, double earlier)) in carried)
            {
                if (!double.IsNaN(row.Values[asset]) && carried.Remove(asset) && TradingTime.IsBrief(date, row.Date))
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
}
