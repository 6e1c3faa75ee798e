using System.Globalization;

namespace FactorCov.Data;

/// <summary>
/// Gathers the dates of a table as text. They are parsed together at the end, since the last row may be the one that
/// shows whether the day or the month comes first.
/// </summary>
/// <param name="rows">The sheet that holds them.</param>
/// <param name="name">What messages call the column.</param>
internal sealed class DateCells(RowReader rows, string name)
{
    private readonly List<string> _texts = [];
    private readonly List<Place> _places = [];

    public int Count => _texts.Count;

    public string File => rows.Name;

    /// <summary>Whether the format keeps times in UTC without saying so.</summary>
    public bool StoresUtc => rows.DayZero == DateTime.UnixEpoch;

    public void Add(string text, long row, string? column = null)
    {
        _texts.Add(text);
        _places.Add(new Place(row, column ?? name));
    }

    public long RowOf(int index) => _places[index].Row;

    public DataFileException Error(int index, string problem) =>
        new($"{Wording.Place(File, RowOf(index), _places[index].Column)}: {Wording.Quote(_texts[index])} {problem}");

    public Stamp[] Parse(ReadContext context)
    {
        if (DayCounts.ZeroOf(_texts, rows.DayZero) is { } zero)
        {
            Stamp[] days = [.. _texts.Select(t => new Stamp(zero.AddDays(int.Parse(t, CultureInfo.InvariantCulture))))];
            context.Notes.Add($"{File}: the dates are taken as days since {Wording.Date(zero)}, so that "
                + $"{_texts[0]} is {Wording.Date(days[0].Clock)}.");
            return days;
        }

        Stamp[] dayFirst = new Stamp[Count], monthFirst = new Stamp[Count];
        int notDayFirst = ParseAll(DateOrder.DayFirst, dayFirst);
        int notMonthFirst = ParseAll(DateOrder.MonthFirst, monthFirst);
        if (notDayFirst >= 0 && notMonthFirst >= 0)
        {
            int bad = Math.Max(notDayFirst, notMonthFirst);
            throw Error(bad, DateText.IsDate(_texts[bad])
                ? "has day and month in another order than the dates above it. Use one order throughout."
                : "is not a date. Write it as 2024-01-31, or delete the row.");
        }

        DateOrder preferred = context.Format.DateOrder;
        for (int i = 0; i < Count && notDayFirst < 0 && notMonthFirst < 0 && preferred == DateOrder.Auto; i++)
        {
            if (dayFirst[i].Clock != monthFirst[i].Clock)
            {
                throw Error(i, $"could be {Wording.Date(dayFirst[i].Clock)} or {Wording.Date(monthFirst[i].Clock)}. "
                    + "Give DateOrder.DayFirst or MonthFirst.");
            }
        }

        return notMonthFirst >= 0 || (notDayFirst < 0 && preferred == DateOrder.DayFirst) ? dayFirst : monthFirst;
    }

    // Returns the first that is no date in this order, or -1.
    private int ParseAll(DateOrder order, Stamp[] stamps)
    {
        TimeSpan shift = StoresUtc ? TimeSpan.Zero : rows.DayZero - DayCounts.Excel;
        for (int i = 0; i < stamps.Length; i++)
        {
            if (DateText.Parse(_texts[i], order) is not { } stamp)
            {
                return i;
            }

            bool isSerial = shift != TimeSpan.Zero && _texts[i].Split('.')[0].Length == 5;
            stamps[i] = isSerial ? new Stamp(stamp.Clock + shift) : stamp;
        }

        return -1;
    }

    private sealed record Place(long Row, string Column);
}
