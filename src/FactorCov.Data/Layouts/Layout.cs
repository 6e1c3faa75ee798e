namespace FactorCov.Data;

/// <summary>Which columns of a table hold the values, and whose they are.</summary>
/// <param name="Columns">The columns to read, in increasing order.</param>
/// <param name="Names">The series in each of them; unused in a long table.</param>
internal sealed record Layout(int[] Columns, string[] Names)
{
    /// <summary>
    /// The layouts, in the order in which they are tried. A rule returns null for a table that is not its own. The
    /// words that they go by are in <see cref="Vendors"/>.
    /// </summary>
    private static readonly Func<Evidence, Layout?>[] Rules =
    [
        StackedHeader.Find, // Tickers in one row of the header, and fields in another
        LongTable.Find, //     A row for each date and asset
        DatastreamCodes.Find, // IBM(RI) beside IBM(MV)
        JoinedNames.Find, //   AAPL_Close, ('Close', 'AAPL')
        OneAsset.ByNames, //   Open, High, Low, Close
        OneAsset.ByNumbers, // The same under unknown names, or none
        Wide, //               A column for each asset
    ];

    /// <summary>What messages call each of the columns.</summary>
    public string[] Titles { get; private init; } = [];

    /// <summary>The name of what the columns hold, such as Close, where the table has one.</summary>
    public string? Field { get; init; }

    /// <summary>In a long table, the column that names each row's series.</summary>
    public int? AssetColumn { get; init; }

    /// <summary>
    /// Where each row is for one field, the column that names it. Only <see cref="Field"/>'s are read.
    /// </summary>
    public int? FieldColumn { get; init; }

    public DateSource Dates { get; private init; } = new(0);

    /// <summary>Where assets have dates of their own, the column of dates for each of the columns.</summary>
    public int[]? OwnDates { get; init; }

    /// <summary>How many cells a row must have.</summary>
    public int Width { get; init; }

    /// <summary>Columns that have no name, and so may hold nothing.</summary>
    public int[] Unnamed { get; init; } = [];

    public static Layout Of(Evidence table)
    {
        Layout layout = Rules.Select(rule => rule(table)).OfType<Layout>().First();
        layout = layout.AssetColumn is null ? DatePairs.Apply(table, layout) : layout;
        DateColumns dates = table.Dates;
        if (dates.Main.Parts.Length > 0)
        {
            string[] parts = table.NamesOf([dates.Main.Column, .. dates.Main.Parts]);
            table.Note($"the dates are put together from {Wording.Names(parts)}.");
        }

        if (layout is { OwnDates: null, Field: null } && dates.Others.Length > 0)
        {
            table.Note($"passed over further columns of dates: {Wording.Names(table.NamesOf(dates.Others))}.");
        }

        return layout with
        {
            Titles = layout.Columns.Length > 1 ? layout.Names : table.NamesOf(layout.Columns),
            Dates = dates.Main,
            Width = new[] { layout.Width, table.Header.Names.Length, table.Header.DateColumn + 1, table.FailedEnd }
                .Max(),
        };
    }

    /// <summary>The same rows, with another column for the values.</summary>
    public Layout Beside(int column, string name) => this with { Columns = [column], Titles = [name], Field = name };

    /// <summary>Whether the current row is one to read.</summary>
    public bool Wants(RowReader rows) => FieldColumn is not { } column || rows[column].SequenceEqual(Field);

    /// <summary>Refuses a row with a value that would be lost for want of a name.</summary>
    public void CheckUnnamed(RowReader rows)
    {
        foreach (int column in Unnamed)
        {
            if (!rows[column].IsEmpty && !rows[column].StartsWith(NumberText.DatastreamError))
            {
                throw rows.Error(
                    "this column has values but no name. Name it in the header.", Invariant($"{column + 1}"));
            }
        }
    }

    private static Layout Wide(Evidence table)
    {
        if (table.Header.IsAbsent)
        {
            throw table.Refusal("the values have no header above them. Add a row that names the columns.");
        }

        if (table.Named.Length == 0)
        {
            throw table.Refusal("no column but the dates has a name. Name the columns of values.");
        }

        ColumnNames.CheckDistinct(table.Header.Names, table.Named, table.Place);

        // Left of the dates, a column without a name is a row number.
        int[] unnamed = Array.FindAll(table.Undated, c => table.Header[c] == "" && c > table.Header.DateColumn);
        int[] counters = table.Named.Length > 1 ? Array.FindAll(table.Named, column => CountsRows(table, column)) : [];
        if (counters.Length > 0)
        {
            table.Note($"passed over {Wording.Names(table.NamesOf(counters))}, which only numbers the rows.");
        }

        int[] assets = [.. table.Named.Except(counters)];
        return new Layout(assets, table.NamesOf(assets)) { Unnamed = unnamed };
    }

    // R calls its saved row numbers X, and a subset of the rows keeps them. No price rises by a whole number each day.
    private static bool CountsRows(Evidence table, int column) =>
        (column < table.Header.DateColumn || table.Header[column] is "X" or "X.1" or "index" or "level_0" or "...1")
        && table.Preview.Numbers(column) is { Length: > 2 } numbers && numbers.All(double.IsInteger)
        && numbers.Zip(numbers[1..], (row, next) => next - row).ToArray() is var steps
        && (steps.All(step => step == 1)
            ? column < table.Header.DateColumn || numbers[0] <= 1
            : column < table.Header.DateColumn && steps.Length > 20 && steps.All(step => step > 0));
}
