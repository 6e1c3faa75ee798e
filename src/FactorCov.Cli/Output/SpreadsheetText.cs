namespace FactorCov.Cli;

/// <summary>Keeps a spreadsheet from running a name as a formula, by a leading apostrophe that can be undone.</summary>
internal static class SpreadsheetText
{
    public static string Escape(string name) => NeedsEscape(name) ? $"'{name}" : name;

    public static string Unescape(string cell) => cell.StartsWith('\'') && NeedsEscape(cell) ? cell[1..] : cell;

    // A name that already looks escaped gets another apostrophe, so that no two names share a cell.
    // "# " is no formula, but the reader of weights would pass over its row as a comment.
    private static bool NeedsEscape(string name) =>
        name.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] or ['#', ' ', ..];
}
