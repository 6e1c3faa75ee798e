namespace FactorCov.Data;

/// <summary>Turns prices into simple returns, each over exactly one period.</summary>
internal static class PriceReturns
{
    /// <param name="prices">Overwritten with the returns.</param>
    /// <param name="calendar">The factors' dates, which show holidays and missing rows; null without factors.</param>
    /// <param name="window">The dates of the returns to keep.</param>
    /// <param name="context">Receives the warnings.</param>
    public static DatedTable From(DatedTable prices, FactorCalendar? calendar, DateWindow window, ReadContext context)
    {
        // An empty row on a day when the factors did not trade either is a holiday, not a gap.
        DatedRow[] rows = [.. prices.Rows.Where(row => !(row.IsEmpty && calendar?.IsClosed(row.Date) == true))];
        if (rows.Length < 2)
        {
            throw new DataFileException($"{prices.File}: a return needs prices on two dates. Add more rows.");
        }

        List<DatedRow> returns = [];
        List<DateTime> spanning = [];

        // Newest first, so that each price is still there when the next day divides by it.
        for (int day = rows.Length - 1; day > 0; day--)
        {
            (DatedRow before, DatedRow after) = (rows[day - 1], rows[day]);
            if (!window.Contains(after.Date))
            {
                continue;
            }

            if (calendar?.PeriodsBetween(before.Date, after.Date) is { } periods
                ? periods > 1
                : prices.Frequency.IsGap(before.Date, after.Date))
            {
                spanning.Add(after.Date);
                continue;
            }

            for (int column = 0; column < after.Values.Length; column++)
            {
                after.Values[column] = (after.Values[column] / before.Values[column]) - 1;
            }

            returns.Add(after);
        }

        if (spanning.Count > 0)
        {
            context.Warnings.Add(
                $"{prices.File}: left out {Wording.Count(spanning.Count, "date")} whose returns would span several "
                + $"periods, because the row before is missing: {Wording.Dates(spanning.Order())}.");
        }

        returns.Reverse();
        return prices with { Rows = returns };
    }
}
