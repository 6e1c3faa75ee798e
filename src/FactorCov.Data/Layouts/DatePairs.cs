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

    /// <summary>Gives each column its own dates if it has them, and then leaves out columns of remarks.</summary>
    public static Layout Apply(Evidence table, Layout layout)
    {
        if (Find(table, layout.Columns) is not { } dates)
        {
            return layout;
        }

        int[] doubtful = Array.FindAll(layout.Columns, column => !NumberText.IsNumber(table.FirstRow[column]));
        table.Preview.Fetch(doubtful);
        int[] remarks = Array.FindAll(doubtful, table.Preview.IsText);
        table.Note("each block of columns has dates of its own.");
        if (remarks.Length == 0 || remarks.Length == dates.Length)
        {
            return layout with { OwnDates = dates };
        }

        table.Warn(Wording.LeftOutTexts(layout.Names.Where((_, series) => remarks.Contains(layout.Columns[series]))));
        return layout with { Columns = Keep(layout.Columns), Names = Keep(layout.Names), OwnDates = Keep(dates) };

        T[] Keep<T>(T[] all) => [.. all.Where((_, series) => !remarks.Contains(layout.Columns[series]))];
    }
}
