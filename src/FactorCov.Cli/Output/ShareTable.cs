namespace FactorCov.Cli;

/// <summary>A table whose last column is each row's share of a whole, which the report also draws as a bar.</summary>
internal sealed class ShareTable(string title, params string[] headers)
{
    private readonly List<double> _shares = [];

    /// <inheritdoc cref="TextTable.NameColumns"/>
    public int NameColumns { get; init; } = 1;

    public TextTable Table => field ??= new(title, headers) { NameColumns = NameColumns };

    public IReadOnlyList<double> Shares => _shares;

    /// <summary>Adds a row. A whole of zero has no shares.</summary>
    public void Add(double part, double whole, params string[] cells)
    {
        _shares.Add(whole > 0 ? part / whole : 0);
        Table.Add([.. cells, whole > 0 ? Figure.Percent(part / whole) : "-"]);
    }

    /// <summary>Draws no bar for the last row: a sum of many would dwarf the rows above it.</summary>
    public void HideLastBar() => _shares[^1] = 0;
}
