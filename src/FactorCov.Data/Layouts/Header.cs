namespace FactorCov.Data;

/// <summary>A row of text above a table.</summary>
internal sealed record Line(long Row, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool HasNumbers => Cells.Any(cell => NumberText.IsNumber(cell));

    /// <summary>A sheet's first rows, without its remarks. A very wide sheet gives fewer.</summary>
    public static List<Line> First(Sheet sheet, int most)
    {
        const int MostCells = 1 << 22;
        using RowReader rows = sheet.Open();
        List<Line> lines = [];
        for (int cells = 0; lines.Count < most && cells < MostCells && rows.Read(); cells += rows.Count)
        {
            lines.AddRange(rows.IsRemark ? [] : [new Line(rows.Row, rows.Cells())]);
        }

        return lines;
    }
}

/// <summary>The top of one table.</summary>
/// <param name="Title">The line above the header, or an empty string.</param>
/// <param name="Row">The row that holds <paramref name="Names"/>.</param>
/// <param name="Names">The name of each column.</param>
/// <param name="DateColumn">The column of dates.</param>
internal sealed record Header(string Title, long Row, string[] Names, int DateColumn)
{
    /// <summary>The lines that may be rows of the header, the lowest first.</summary>
    public Line[] Block { get; init; } = [];

    /// <summary>Whether the name of the index has a row of its own below the block, as pandas writes it.</summary>
    public bool HasIndexRow { get; init; }

    /// <summary>Whether the file has no header, and <see cref="Names"/> only numbers the columns.</summary>
    public bool IsAbsent => Block.Length == 0;

    /// <summary>Whether the names are dates, from <see cref="DateColumn"/> on, and each row is a series.</summary>
    public bool RunsAcross { get; init; }

    /// <summary>Picks the header among the lines above the table, on whose first row the reader stands.</summary>
    public static Header From(List<Line> above, int dateColumn, RowReader rows)
    {
        int width = rows.Width;
        if (above.Count == 0 || (above[^1].Cells.Length == 1 && (above.Count == 1 || above[^2].Cells.Length == 1)
            && !IsShortByOne(above[^1], dateColumn, rows)))
        {
            return new Header("", rows.Row, [.. Enumerable.Range(1, width).Select(n => Invariant($"{n}"))], dateColumn);
        }

        int last = above.Count - 1;
        bool indexRow = last > 0 && above[last].Cells.Length == 1 && above[last - 1].Cells.Length > 1;
        last -= indexRow ? 1 : 0;
        Line[] block = [.. above.Take(last + 1).Reverse()];
        if (IsShortByOne(block[0], dateColumn, rows))
        {
            block = [block[0] with { Cells = ["", .. block[0].Cells] }];
        }

        // A row of units or descriptions may stand between the names and the values.
        Line names = block[0];
        if (block is [_, Line upper, ..] && upper.Cells.Length == names.Cells.Length && upper.Cells.Length >= width
            && NamesDates(upper, dateColumn) && !NamesDates(names, dateColumn))
        {
            names = above[--last];
        }

        // A line that ends in a full stop is the end of an introduction, not a title.
        string title = last > 0 && !indexRow ? string.Join(", ", above[last - 1].Cells.Where(c => c.Length > 0)) : "";
        return new Header(title.EndsWith('.') ? "" : title, names.Row, names.Cells, dateColumn)
        {
            Block = block,
            HasIndexRow = indexRow,
        };
    }

    public string this[int column] => column < Names.Length ? Names[column] : "";

    public string NameOf(int column) => this[column].Length > 0 ? Names[column] : Invariant($"{column + 1}");

    private static bool NamesDates(Line line, int column) => Vocabulary.Says(line[column], Role.Calendar);

    // R and pandas leave the corner above the dates out. Among commas, a short header is more likely a slip.
    private static bool IsShortByOne(Line line, int dateColumn, RowReader rows) =>
        rows.Separator is ' ' or '\t' && dateColumn == 0 && line.Cells.Length == rows.Count - 1
        && rows.Width == rows.Count && line[0].Length > 0 && !NamesDates(line, 0)
        && line[0] is not ("Index" or "index");
}
