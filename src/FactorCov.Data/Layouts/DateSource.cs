namespace FactorCov.Data;

/// <summary>Where a row's date is written: in one cell, or in several.</summary>
/// <param name="Column">The date, or the year if there are <see cref="Parts"/>.</param>
internal sealed record DateSource(int Column)
{
    /// <summary>The month and perhaps the day, or the quarter.</summary>
    public int[] Parts { get; init; } = [];

    public bool IsQuarterly { get; init; }

    /// <summary>The column of the time of day, or -1.</summary>
    public int Time { get; init; } = -1;

    /// <summary>The row's date, as one cell would spell it.</summary>
    public ReadOnlySpan<char> Text(RowReader rows)
    {
        if (Parts.Length == 0 && Time < 0)
        {
            return rows[Column];
        }

        // A column with a gap anywhere comes out of pandas as 2024.0.
        string text = Whole(rows[Column]);
        foreach (int part in Parts)
        {
            text += IsQuarterly ? $"-Q{Whole(rows[part]).TrimStart('Q')}" : $"-{Whole(rows[part])}";
        }

        return Time < 0 ? text : $"{text.Replace(" 00:00:00", "", StringComparison.Ordinal)}T{rows[Time]}";
    }

    private static string Whole(ReadOnlySpan<char> cell) =>
        (cell is [.. var whole, '.', '0'] ? whole : cell).ToString();
}
