namespace FactorCov.Data;

/// <summary>One row of a <see cref="BoundsFile"/>. A value is null where the file gives none.</summary>
/// <param name="Asset">The asset's name.</param>
/// <param name="Minimum">Its least weight, which may be negative infinity.</param>
/// <param name="Maximum">Its greatest weight, which may be positive infinity.</param>
/// <param name="Cost">The cost of trading it, as a share of the trade.</param>
public readonly record struct AssetBounds(string Asset, double? Minimum, double? Maximum, double? Cost)
{
    /// <summary>The fee for each period of being short of it, as a share of the position.</summary>
    public double? Borrow { get; init; }
}

/// <summary>Reads each asset's own limits and costs from rows of <c>asset,minimum,maximum,cost,borrow</c>.</summary>
public static class BoundsFile
{
    /// <summary>Reads the rows in order. Any column but the names may be left out, and any cell blank.</summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <exception cref="DataFileException">An asset repeats, a cell makes no sense, or reading fails.</exception>
    public static IReadOnlyList<AssetBounds> Read(
        string path, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, "asset,minimum,maximum", Read, headerIsOptional: true);

    private static List<AssetBounds> Read(KeyedRows rows)
    {
        RangeColumns columns = new(rows);
        int costColumn = rows.Find("cost"), borrowColumn = rows.Find("borrow", "borrowfee");
        columns.RequireNoOther("asset,minimum,maximum,cost,borrow", costColumn, borrowColumn);
        List<AssetBounds> bounds = [];
        while (rows.Read())
        {
            string asset = rows.Name(rows.Key);
            rows.CheckUnique(asset);
            (double? minimum, double? maximum) = columns.Read();
            double? cost = Charge(costColumn, "the cost is negative. Write it as a share of the trade, such as 0.001.");
            double? borrow = Charge(
                borrowColumn, "the fee is negative. Write it as a share of the short for each period, such as 0.0001.");
            bounds.Add(new AssetBounds(asset, minimum, maximum, cost) { Borrow = borrow });
        }

        return bounds;

        double? Charge(int column, string ifNegative) =>
            columns.Optional(column) is var charge && charge < 0 ? throw rows.Error(ifNegative, column) : charge;
    }
}
