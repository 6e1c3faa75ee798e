namespace FactorCov.Data;

/// <summary>Finds the weekend of a daily table in which some assets trade through it and others do not.</summary>
internal static class Weekends
{
    /// <summary>The days of the weekend that have rows, and on which at least half of the assets rest.</summary>
    public static DayOfWeek[] RestDays(DatedRow[] rows)
    {
        if (!rows.Any(row => row.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday && !row.IsEmpty))
        {
            return [];
        }

        IEnumerable<int> assets = Enumerable.Range(0, rows[0].Values.Length);
        DayOfWeek[][] weeks = [.. assets.Select(asset => RestDays(rows, asset)).OfType<DayOfWeek[]>()];
        int Resting(DayOfWeek day) => weeks.Count(week => week.Contains(day));

        // Some exchanges trade from Sunday to Thursday.
        DayOfWeek second = Resting(DayOfWeek.Friday) * 2 > weeks.Length ? DayOfWeek.Friday : DayOfWeek.Sunday;
        return [.. new[] { DayOfWeek.Saturday, second }.Where(day => Resting(day) * 2 >= Math.Max(1, weeks.Length))];
    }

    private static DayOfWeek[]? RestDays(DatedRow[] rows, int asset)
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
        return days.Length <= 2 && open.Sum() >= 5 ? days : null;
    }
}
