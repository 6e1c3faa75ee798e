using System.Globalization;

namespace FactorCov.Data;

/// <summary>
/// Dates that are bare counts of days. Programs count from different days, and files do not say which.
/// </summary>
internal static class DayCounts
{
    public static readonly DateTime Excel = new(1899, 12, 30);

    // R, Arrow and Parquet count from 1970; SAS and Stata from 1960.
    private static readonly DateTime[] Others = [new(1970, 1, 1), new(1960, 1, 1)];

    /// <summary>The day from which the texts count, or null if they are not all counts of days.</summary>
    /// <param name="texts">A column's cells.</param>
    /// <param name="usual">The day from which the file's format counts.</param>
    public static DateTime? ZeroOf(IReadOnlyList<string> texts, DateTime usual)
    {
        // Smaller counts are years or numbers of periods. Larger ones are Excel's: the others' would be past 2030.
        const int PastYears = 2200, Recent = 25_569, Telling = 10;
        int[] counts = new int[texts.Count];
        for (int i = 0; i < counts.Length; i++)
        {
            if (texts[i].Length > 5
                || !int.TryParse(texts[i], NumberStyles.None, CultureInfo.InvariantCulture, out counts[i]))
            {
                return null;
            }
        }

        if (counts.Length == 0 || counts.Max() is < PastYears or >= Recent)
        {
            return null;
        }

        // Only the right day leaves the weekends empty, but for a special session. A wrong one fills a fifth or more.
        DateTime[] fitting = [.. Others.Prepend(usual).Distinct().Where(zero => counts.Length >= Telling
            && counts.Count(count => zero.AddDays(count).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday) * Telling
                < counts.Length)];
        return fitting is [DateTime only] ? only : usual == DateTime.UnixEpoch || counts.Min() >= 10_000 ? usual : null;
    }
}
