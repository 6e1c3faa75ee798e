using System.Net;

namespace FactorCov.Cli;

/// <summary>Text and tables as HTML. Whatever came from a user's file goes through <see cref="Text"/>.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(Printable.Line(text));

    public static string Card(string title, string explanation, string body)
    {
        string paragraph = explanation.Length == 0 ? "" : $"<p>{Text(explanation)}</p>";
        return $"<section><h2>{Text(title)}</h2>{paragraph}{body}</section>\n";
    }

    /// <summary>A card of warnings, or nothing if there are none.</summary>
    public static string Warnings(string title, IEnumerable<string> warnings)
    {
        string items = string.Concat(warnings.Select(warning => $"<li>{Text(warning)}</li>\n"));
        return items.Length == 0 ? "" : Card(title, "", $"""<ul class="warnings">{items}</ul>""");
    }

    public static string Table(TextTable table) => Table(table, _ => "");

    public static string Table(ShareTable table)
    {
        double left = Math.Min(0, table.Shares.DefaultIfEmpty().Min());
        double range = Math.Max(0, table.Shares.DefaultIfEmpty().Max()) - left;
        return Table(table.Table, row => range > 0 ? Bar(table.Shares[row], left, range) : "");
    }

    private static string Bar(double share, double left, double range)
    {
        double start = 100 * (Math.Min(share, 0) - left) / range, width = 100 * Math.Abs(share) / range;
        string sign = share < 0 ? "negative" : "positive";
        return Invariant(
            $"""<td class="bar"><i class="{sign}" style="margin-left:{start:F1}%;width:{width:F1}%"></i></td>""");
    }

    private static string Table(TextTable table, Func<int, string> lastCell)
    {
        string head = table.Headers.Count == 0 ? "" : $"<tr>{Cells(table.Headers, "th")}</tr>\n";
        IEnumerable<string> rows = table.Rows.Select((row, index) => $"<tr>{Cells(row, "td")}{lastCell(index)}</tr>\n");
        return $"<table>{head}{string.Concat(rows)}</table>";

        string Cells(IEnumerable<string> cells, string tag) => string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(column < table.NameColumns ? "" : " class=\"figure\"")}>{Breakable(cell)}</{tag}>"));
    }

    // A narrow screen must otherwise break sector=Technology in the middle of a word.
    private static string Breakable(string cell) => Text(cell).Replace("=", "=<wbr>", StringComparison.Ordinal);
}
