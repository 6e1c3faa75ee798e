namespace FactorCov.Data;

/// <summary>Finds the weekend of a daily table in which some assets trade through it and others do not.</summary>
internal static class Weekends
{
    /// <summary>The days of the weekend that have rows, and on which some asset never trades.</summary>
    public static DayOfWeek[] RestDays(DatedRow[] rows)
    {
        if (!rows.Any(row => row.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday && !row.IsEmpty))
        {
            return [];
        }

        int[] resting = new int[7];
        for (int asset = 0; asset < rows[0].Values.Length; asset++)
        {
            foreach (DayOfWeek day in RestDays(rows, asset))
            {
                resting[(int)day]++;
            }
        }

        // Some exchanges trade from Sunday to Thursday. The week of the greater number is taken.
        DayOfWeek second =
            resting[(int)DayOfWeek.Friday] > resting[(int)DayOfWeek.Sunday] ? DayOfWeek.Friday : DayOfWeek.Sunday;
        return [.. new[] { DayOfWeek.Saturday, second }.Where(day => resting[(int)day] > 0)];
    }

    private static DayOfWeek[] RestDays(DatedRow[] rows, int asset)
    {
        int first = Array.FindIndex(rows, row => !double.IsNaN(row.Values[asset]));
        int last = Array.FindLastIndex(rows, row => !double.IsNaN(row.Values[asset]));
        (int[] open, int[] all) = (new int[7], new int[7]);
        for (int index = first + 1; index <= last; index++)
        {
            int day = (int)rows[index].Date.DayOfWeek;
            (open[day], all[day]) = (open[day] + (double.IsNaN(rows[index].Values[asset]) ? 0 : 1), all[day] + 1);
        }

        // A special session now and then does not make a trading day. An asset that rests more than two is just thin.
        DayOfWeek[] days = [.. Enum.GetValues<DayOfWeek>().Where(day => open[(int)day] * 10 < all[(int)day])];
        return days.Length <= 2 ? days : [];
    }
}
