using FactorCov.Kernels;

namespace FactorCov.Data;

/// <summary>The values of one date. The array is changed in place as prices become returns.</summary>
/// <remarks>A class, because every query over a struct would be compiled anew each time the tool starts.</remarks>
internal sealed record DatedRow(DateTime Date, double[] Values)
{
    public bool IsEmpty => Array.TrueForAll(Values, double.IsNaN);

    /// <summary>The number of values that are not missing.</summary>
    public int Known
    {
        get
        {
            int known = 0;
            foreach (double value in Values)
            {
                known += double.IsNaN(value) ? 0 : 1;
            }

            return known;
        }
    }

    public static DatedRow Missing(DateTime date, int count)
    {
        double[] values = GC.AllocateUninitializedArray<double>(count);
        Array.Fill(values, double.NaN);
        return new DatedRow(date, values);
    }
}

/// <summary>
/// A file's values, oldest date first. Rows are separate arrays, so sorting, joining and dropping dates copy nothing;
/// only the final panel is a second copy.
/// </summary>
internal sealed record DatedTable(string File, string[] Names, IReadOnlyList<DatedRow> Rows, Frequency Frequency)
{
    /// <summary>Whether intraday times came with offsets, and so are in UTC.</summary>
    public bool IsUtc { get; init; }

    /// <summary>Whether the names came from a column.</summary>
    public bool IsLong { get; init; }

    public bool HasPercentSigns { get; init; }

    public bool HasBareNumbers { get; init; }

    public string Range => Rows.Count == 0
        ? "no dates"
        : $"{Wording.Date(Rows[0].Date)} to {Wording.Date(Rows[^1].Date)}";

    /// <summary>The date of the row before one of the rows. For the first, that is one period earlier.</summary>
    public DateTime DateBefore(DateTime date)
    {
        int low = 0;
        for (int high = Rows.Count - 1; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = Rows[middle].Date < date ? (middle + 1, high) : (low, middle);
        }

        return low > 0 ? Rows[low - 1].Date
            : Frequency.Period is Period.Monthly or Period.Quarterly or Period.Yearly
                ? date.AddDays(1).AddMonths(-(int)(12 / Frequency.PerYear)).AddDays(-1)
            : Frequency.Period == Period.Daily || Rows.Count < 2 ? date.AddDays(-1)
            : date - (Rows[1].Date - date);
    }

    /// <summary>At most so many of the numbers below a count, spread evenly.</summary>
    public static IEnumerable<int> Spread(int count, int most)
    {
        int taken = Math.Min(count, most);
        return Enumerable.Range(0, taken).Select(index => (int)((long)index * count / taken));
    }

    /// <summary>Transposes the given columns into a panel.</summary>
    public Panel ToPanel(int[] columns, int threads)
    {
        // Below this, starting threads costs more than it saves.
        const int WorthSharing = 1 << 22, Share = 512;
        double[][] rows = new double[Rows.Count][];
        DateTime[] dates = new DateTime[rows.Length];
        for (int day = 0; day < rows.Length; day++)
        {
            (dates[day], rows[day]) = Rows[day];
        }

        double[] values = LargePages.Allocate<double>(rows.Length * columns.Length);
        if (values.Length < WorthSharing || threads == 1)
        {
            Transpose(rows, columns, values);
        }
        else
        {
            ParallelOptions limit = new() { MaxDegreeOfParallelism = threads };
            Parallel.For(0, (columns.Length + Share - 1) / Share, limit, task => Transpose(
                rows,
                columns.AsSpan((task * Share)..Math.Min(columns.Length, (task + 1) * Share)),
                values.AsSpan(task * Share * rows.Length)));
        }

        return new Panel(values, Array.ConvertAll(columns, column => Names[column]), dates);
    }

    // Four days of a band of columns at a time keep both the lines read and the lines written in the cache.
    private static void Transpose(double[][] rows, ReadOnlySpan<int> columns, Span<double> values)
    {
        const int Band = 64;
        int days = rows.Length;
        for (int first = 0; first < columns.Length; first += Band)
        {
            int end = Math.Min(first + Band, columns.Length), day = 0;
            for (; day + 4 <= days; day += 4)
            {
                double[] a = rows[day], b = rows[day + 1], c = rows[day + 2], d = rows[day + 3];
                for (int series = first; series < end; series++)
                {
                    int column = columns[series];
                    Span<double> run = values.Slice((series * days) + day, 4);
                    (run[0], run[1], run[2], run[3]) = (a[column], b[column], c[column], d[column]);
                }
            }

            for (; day < days; day++)
            {
                for (int series = first; series < end; series++)
                {
                    values[(series * days) + day] = rows[day][columns[series]];
                }
            }
        }
    }
}
