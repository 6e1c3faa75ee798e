namespace FactorCov.Data;

/// <summary>
/// Reads <see cref="AssetLinks"/> from rows of <c>asset,parent,weight</c>. The header is optional, unless a column
/// <c>spread</c> gives <see cref="AssetLink.SpreadVolatility"/>, which may be blank.
/// </summary>
public static class LinksFile
{
    /// <summary>Reads the links. A forecast checks their names against its assets.</summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <exception cref="DataFileException">A link repeats, the links form a cycle, or reading fails.</exception>
    public static AssetLinks Read(string path, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, "asset,parent,weight", Read, headerIsOptional: true);

    private static AssetLinks Read(KeyedRows rows)
    {
        (int asset, int parent, int weight) = (rows.Require("asset"), rows.Require("parent"), rows.Require("weight"));
        int spread = rows.Find("spread", "spread volatility", "volatility");
        double Unit(int column) => rows.Header[column].Contains('%') ? 0.01 : 1;
        List<AssetLink> links = [];
        while (rows.Read())
        {
            double volatility = spread < 0 ? double.NaN : Unit(spread) * rows.NumberOrNaN(spread);
            links.Add(new AssetLink(rows.Name(asset), rows.Name(parent), Unit(weight) * rows.Number(weight))
            {
                SpreadVolatility = double.IsNaN(volatility) ? null : volatility,
            });
            rows.CheckUnique(links[^1].Asset, links[^1].Parent);
        }

        try
        {
            return new AssetLinks(links);
        }
        catch (ArgumentException problem)
        {
            throw rows.FileError(problem.Message);
        }
    }
}
