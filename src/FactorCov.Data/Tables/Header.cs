namespace FactorCov.Data;

/// <summary>A row of text above a table.</summary>
internal sealed record Line(long Row, string[] Cells);

/// <summary>The top of one table.</summary>
/// <param name="Title">The line above the header, or an empty string.</param>
/// <param name="Row">The row that holds <paramref name="Names"/>.</param>
/// <param name="Names">The name of each column.</param>
/// <param name="DateColumn">The column of dates.</param>
/// <param name="Fields">Under yfinance's stacked header, what each column holds: Close, Volume and so on.</param>
internal sealed record Header(string Title, long Row, string[] Names, int DateColumn, string[]? Fields = null)
{
    /// <summary>Picks the header among the lines above a table whose first row has the given width.</summary>
    public static Header From(IReadOnlyList<Line> above, int dateColumn, int width)
    {
        // pandas writes the name of the index on a row of its own, below the names of the columns.
        int last = above.Count - 1;
        bool indexRow = last > 0 && above[last].Cells.Length == 1;
        last -= indexRow ? 1 : 0;
        Line names = above[last];
        if (last > 0 && above[last - 1] is var upper && upper.Cells.Length == names.Cells.Length)
        {
            bool stacked = indexRow || ColumnNames.Find([upper.Cells[0], names.Cells[0]], ["ticker"]) >= 0;
            if (stacked && HoldsFields(upper) != HoldsFields(names))
            {
                (Line fields, Line tickers) = HoldsFields(upper) ? (upper, names) : (names, upper);
                return new Header("", tickers.Row, Spread(tickers), dateColumn, Spread(fields));
            }

            // A row of units or descriptions may stand between the names and the values.
            if (upper.Cells.Length >= width && NamesDates(upper, dateColumn) && !NamesDates(names, dateColumn))
            {
                names = above[--last];
            }
        }

        string title = last > 0 ? string.Join(", ", above[last - 1].Cells.Where(cell => cell.Length > 0)) : "";

        // A line that ends in a full stop is the end of an introduction, not a title.
        return new Header(title.EndsWith('.') ? "" : title, names.Row, names.Cells, dateColumn);
    }

    public string NameOf(int column) =>
        column < Names.Length && Names[column].Length > 0 ? Names[column] : Invariant($"{column + 1}");

    private static bool NamesDates(Line line, int column) =>
        column < line.Cells.Length && ColumnNames.Find([line.Cells[column]], ColumnNames.Dates) >= 0;

    private static bool HoldsFields(Line line) =>
        ColumnNames.Find(line.Cells.Skip(1), [.. ColumnNames.Prices, .. ColumnNames.Returns]) >= 0;

    // A workbook merges equal neighbours, and only the first cell of the run keeps the text.
    private static string[] Spread(Line line)
    {
        string previous = "";
        return [.. line.Cells.Select(cell => previous = cell.Length > 0 ? cell : previous)];
    }
}
