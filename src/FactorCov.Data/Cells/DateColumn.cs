namespace FactorCov.Data;

/// <summary>
/// Gathers the dates of a table as text. They are parsed together at the end, since the last row may be the one that
/// shows whether the day or the month comes first.
/// </summary>
internal sealed class DateColumn(string file, string name)
{
    private readonly List<(string Text, long Row)> _cells = [];

    public int Count => _cells.Count;

    public void Add(string text, long row) => _cells.Add((text, row));

    public long RowOf(int index) => _cells[index].Row;

    public DataFileException Error(int index, string problem) =>
        new($"{Wording.Place(file, RowOf(index), name)}: {Wording.Quote(_cells[index].Text)} {problem}");

    public Stamp[] Parse(DateOrder preferred)
    {
        Stamp?[] dayFirst = ParseAll(DateOrder.DayFirst), monthFirst = ParseAll(DateOrder.MonthFirst);
        int notDayFirst = Array.IndexOf(dayFirst, null), notMonthFirst = Array.IndexOf(monthFirst, null);
        if (notDayFirst >= 0 && notMonthFirst >= 0)
        {
            int bad = Math.Max(notDayFirst, notMonthFirst);
            throw Error(bad, DateText.IsDate(_cells[bad].Text)
                ? "has day and month in another order than the dates above it. Use one order throughout."
                : "is not a date. Write it as 2024-01-31, or delete the row.");
        }

        int differs = dayFirst.AsSpan().CommonPrefixLength(monthFirst);
        if (notDayFirst < 0 && notMonthFirst < 0 && differs < Count && preferred == DateOrder.Auto)
        {
            throw Error(
                differs,
                $"could be {Wording.Date(dayFirst[differs]!.Value.Clock)} or "
                + $"{Wording.Date(monthFirst[differs]!.Value.Clock)}. Give --date-order dmy or mdy.");
        }

        bool useDayFirst = notMonthFirst >= 0 || (notDayFirst < 0 && preferred == DateOrder.DayFirst);
        return Array.ConvertAll(useDayFirst ? dayFirst : monthFirst, stamp => stamp!.Value);
    }

    private Stamp?[] ParseAll(DateOrder order) => [.. _cells.Select(cell => DateText.Parse(cell.Text, order))];
}
