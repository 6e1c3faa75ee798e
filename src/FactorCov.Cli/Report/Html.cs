using System.Net;

namespace FactorCov.Cli;

/// <summary>Text and tables as HTML. Whatever came from a user's file goes through <see cref="Text"/>.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(Printable.Line(text));

    /// <summary>A whole page with no scripts, whose own policy forbids it any request.</summary>
    public static string Page(string title, string subject, string body, params string[] moreStyleSheets) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Text(title)}: {Text(subject)}</title>
        <style>{string.Concat(moreStyleSheets.Prepend("report.css").Select(Styles))}</style>
        </head>
        <body>
        <header><h1>{Text(title)}</h1><p>{Text(subject)} · FactorCov</p></header>
        {body}
        </body>
        </html>

        """;

    public static string Card(string title, string explanation, string body)
    {
        string paragraph = explanation.Length == 0 ? "" : $"<p>{Text(explanation)}</p>";
        return $"<section><h2>{Text(title)}</h2>{paragraph}{body}</section>\n";
    }

    /// <summary>A card of warnings, or nothing if there are none.</summary>
    public static string Warnings(string title, IEnumerable<string> warnings)
    {
        string items = string.Concat(warnings.Select(warning => $"<li>{Text(Failures.ShowFlags(warning))}</li>\n"));
        return items.Length == 0 ? "" : Card(title, "", $"""<ul class="warnings">{items}</ul>""");
    }

    public static string Table(TextTable table) => Table(table, _ => "");

    public static string Table(ShareTable table)
    {
        double left = Math.Min(0, table.Shares.DefaultIfEmpty().Min());
        double range = Math.Max(0, table.Shares.DefaultIfEmpty().Max()) - left;
        return Table(table.Table, row => range > 0 ? Bar(table.Shares[row], left, range) : "");
    }

    private static string Styles(string name)
    {
        using StreamReader reader = new(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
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
            $"<{tag}{(column < table.NameColumns ? "" : " class=\"figure\"")}>{Text(cell)}</{tag}>"));
    }
}
