namespace FactorCov.Data;

/// <summary>Blocks side by side, each with a column of dates, as Bloomberg's BDH fills a sheet.</summary>
internal static class DatePairs
{
    /// <summary>The column of dates for each column of values, or null if one serves them all.</summary>
    public static int[]? Find(Evidence table, int[] columns)
    {
        if (table.Dates.Others.Length == 0 || columns.Length == 0)
        {
            return null;
        }

        int[] dates = [.. table.Dates.Others.Append(table.Dates.Main.Column).Order()];
        bool datesFollow = columns[0] < dates[0] && columns[^1] < dates[^1];
        int[] own = Array.ConvertAll(columns, column => ~Array.BinarySearch(dates, column) is var next && datesFollow
            ? dates[next]
            : dates[Math.Max(next - 1, 0)]);
        return own[0] == own[^1] ? null : own;
    }
}
