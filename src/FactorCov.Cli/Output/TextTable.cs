using Spectre.Console;

namespace FactorCov.Cli;

/// <summary>
/// A titled table of text. With headers, its first column is names and the rest are figures, set to the right. Without
/// them it is a list of labels and values.
/// </summary>
internal sealed class TextTable(string title, params string[] headers)
{
    private readonly List<string[]> _rows = [];

    public string Title => title;

    public IReadOnlyList<string> Headers => headers;

    public IReadOnlyList<string[]> Rows => _rows;

    /// <summary>How many leading columns hold words, not figures.</summary>
    public int NameColumns { get; init; } = headers.Length == 0 ? 2 : 1;

    public TextTable Add(params string[] cells)
    {
        _rows.Add([.. cells.Select(Printable.Line)]);
        return this;
    }

    public void WriteTo(TextWriter writer)
    {
        List<string[]> lines = headers.Length == 0 ? _rows : [headers, .. _rows];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        writer.WriteLine(Printable.Line(title));
        foreach (string[] line in lines)
        {
            IEnumerable<string> cells = line.Select(
                (cell, column) => column < NameColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            writer.WriteLine($"  {string.Join("  ", cells)}".TrimEnd());
        }
    }

    public void WriteTo(IAnsiConsole screen)
    {
        Table table = new Table { ShowHeaders = headers.Length > 0 }.RoundedBorder().BorderColor(Color.Grey);
        foreach ((int column, string header) in (headers.Length > 0 ? headers : ["", ""]).Index())
        {
            table.AddColumn(new TableColumn(new Text(header, Color.Teal))
            {
                Alignment = column < NameColumns ? Justify.Left : Justify.Right,
            });
        }

        _rows.ForEach(row => table.AddRow(row.Select(cell => new Text(cell))));
        screen.Write(new Text(Printable.Line(title), new Style(decoration: Decoration.Bold)));
        screen.WriteLine();
        screen.Write(table);
    }
}
