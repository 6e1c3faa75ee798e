namespace FactorCov.Data;

/// <summary>The days of the week on which each asset of a daily table rests, and on which most of them do.</summary>
internal sealed class Weekends
{
    // For each asset, its days of rest; null if it trades too seldom to have a week.
    private readonly DayOfWeek[]?[] _habits;

    public Weekends(DatedRow[] rows, int assets, TradingWeek week)
    {
        _habits = new DayOfWeek[]?[assets];
        if (Array.Exists(rows, row => row.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday && !row.IsEmpty))
        {
            _habits = [.. Enumerable.Range(0, assets).Select(asset => HabitOf(rows, asset))];
        }

        RestDays = week switch
        {
            TradingWeek.MondayToFriday => [DayOfWeek.Saturday, DayOfWeek.Sunday],
            TradingWeek.MondayToSaturday => [DayOfWeek.Sunday],
            TradingWeek.SundayToThursday => [DayOfWeek.Friday, DayOfWeek.Saturday],
            TradingWeek.EveryDay => [],
            _ => Vote([.. _habits.OfType<DayOfWeek[]>()]),
        };
    }

    /// <summary>The weekend that the user stated, or else that of at least half of the assets.</summary>
    public DayOfWeek[] RestDays { get; }

    /// <summary>Whether an asset rests on a day of the week on which most others trade.</summary>
    public bool HasOwnWeekend(int asset) => _habits[asset]?.Except(RestDays).Any() == true;

    private static DayOfWeek[] Vote(DayOfWeek[][] habits)
    {
        int Resting(DayOfWeek day) => habits.Count(habit => habit.Contains(day));
        DayOfWeek second = Resting(DayOfWeek.Friday) > Resting(DayOfWeek.Sunday) ? DayOfWeek.Friday : DayOfWeek.Sunday;
        return Array.FindAll([DayOfWeek.Saturday, second], day => Resting(day) * 2 >= Math.Max(1, habits.Length));
    }

    private static DayOfWeek[]? HabitOf(DatedRow[] rows, int asset)
    {
        int first = Array.FindIndex(rows, row => !double.IsNaN(row.Values[asset]));
        int last = Array.FindLastIndex(rows, row => !double.IsNaN(row.Values[asset]));
        (int[] open, int[] all) = (new int[7], new int[7]);
        for (int index = first + 1; index <= last; index++)
        {
            int day = (int)rows[index].Date.DayOfWeek;
            (open[day], all[day]) = (open[day] + (double.IsNaN(rows[index].Values[asset]) ? 0 : 1), all[day] + 1);
        }

        // A special session now and then does not make a trading day. No market rests on more than two days a week.
        DayOfWeek[] days = Array.FindAll(Enum.GetValues<DayOfWeek>(), day => open[(int)day] * 10 < all[(int)day]);
        return days.Length <= 2 && open.Sum() >= Math.Min(5, rows.Length / 2) ? days : null;
    }
}
