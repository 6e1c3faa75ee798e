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
            _habits = Habits(rows, assets);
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

    private static DayOfWeek[]?[] Habits(DatedRow[] rows, int assets)
    {
        // For each day of the week: its rows up to each row, and each asset's values on it after the first.
        int[][] rowsUpTo = new int[rows.Length][], values = new int[7][];
        int[] first = new int[assets], last = new int[assets];
        Array.Fill(first, -1);
        for (int row = 0; row < rows.Length; row++)
        {
            (int day, double[] cells) = ((int)rows[row].Date.DayOfWeek, rows[row].Values);
            (rowsUpTo[row] = row == 0 ? new int[7] : [.. rowsUpTo[row - 1]])[day]++;
            int[] open = values[day] ??= new int[assets];
            for (int asset = 0; asset < assets; asset++)
            {
                if (!double.IsNaN(cells[asset]))
                {
                    open[asset] += first[asset] < 0 ? 0 : 1;
                    (first[asset], last[asset]) = (first[asset] < 0 ? row : first[asset], row);
                }
            }
        }

        return [.. first.Select((start, asset) => start < 0 ? null : HabitOf(
            Array.ConvertAll(values, open => open?[asset] ?? 0), rowsUpTo[start], rowsUpTo[last[asset]], rows.Length))];
    }

    private static DayOfWeek[]? HabitOf(int[] open, int[] before, int[] upToLast, int rows)
    {
        // A special session now and then does not make a trading day. No market rests on more than two days a week.
        DayOfWeek[] days = Array.FindAll(
            Enum.GetValues<DayOfWeek>(), day => open[(int)day] * 10 < upToLast[(int)day] - before[(int)day]);
        return days.Length <= 2 && open.Sum() >= Math.Min(5, rows / 2) ? days : null;
    }
}
