namespace FactorCov.Data;

/// <summary>The values of one date. The array is changed in place as prices become returns.</summary>
internal readonly record struct DatedRow(DateTime Date, double[] Values)
{
    public bool IsEmpty => Array.TrueForAll(Values, double.IsNaN);

    public static DatedRow Missing(DateTime date, int count) => new(date, [.. Enumerable.Repeat(double.NaN, count)]);
}

/// <summary>
/// A file's values, oldest date first. Rows are separate arrays, so sorting, joining and dropping dates copy nothing;
/// only the final panel is a second copy.
/// </summary>
internal sealed record DatedTable(string File, string[] Names, IReadOnlyList<DatedRow> Rows, Frequency Frequency)
{
    /// <summary>Whether intraday times came with offsets, and so are in UTC.</summary>
    public bool IsUtc { get; init; }

    public bool HasPercentSigns { get; init; }

    public bool HasBareNumbers { get; init; }

    public string Range => Rows.Count == 0
        ? "no dates"
        : $"{Wording.Date(Rows[0].Date)} to {Wording.Date(Rows[^1].Date)}";

    /// <summary>Transposes the given columns into a panel.</summary>
    public Panel ToPanel(int[] columns)
    {
        // A band of columns at a time keeps the lines being written in the cache.
        const int Band = 64;
        int days = Rows.Count;
        double[] values = GC.AllocateUninitializedArray<double>(days * columns.Length);
        for (int first = 0; first < columns.Length; first += Band)
        {
            for (int day = 0; day < days; day++)
            {
                double[] row = Rows[day].Values;
                for (int series = first; series < Math.Min(first + Band, columns.Length); series++)
                {
                    values[(series * days) + day] = row[columns[series]];
                }
            }
        }

        return new Panel(values, columns.Select(column => Names[column]), Rows.Select(row => row.Date));
    }
}
