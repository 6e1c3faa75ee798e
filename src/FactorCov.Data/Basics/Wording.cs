namespace FactorCov.Data;

/// <summary>Pieces of messages, the same in every locale and short whatever the file holds.</summary>
internal static class Wording
{
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? '?' : c))}'";
    }

    public static string List(IEnumerable<string> items, int most = 8)
    {
        string[] all = [.. items];
        string shown = string.Join(", ", all.Take(most));
        return all.Length > most ? Invariant($"{shown} and {all.Length - most:N0} more") : shown;
    }

    public static string Names(IEnumerable<string> names) =>
        List(names.Where(name => name.Length > 0).Select(name => Quote(name)), 12);

    public static string LeftOutTexts(IEnumerable<string> columns) =>
        $"left out columns that hold text and no number: {Names(columns)}.";

    public static string Count(int count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Date(DateTime date) => Panel.Describe(date);

    public static string Dates(IEnumerable<DateTime> dates) => List(dates.Select(Date), 4);

    public static string Place(string file, long row, string? column = null) =>
        column is null ? Invariant($"{file}, row {row}") : Invariant($"{file}, row {row}, column {Quote(column)}");
}
