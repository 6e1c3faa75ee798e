namespace FactorCov.Cli.Tests;

/// <summary>A small simulated market, as the files that the examples in the help and the manual name.</summary>
internal static class SampleFiles
{
    public const int Assets = 30, Days = 560;

    private static readonly string[] Sectors = ["Banks", "Energy", "Technology"];

    private static readonly DateTime[] Dates =
    [
        .. Enumerable.Range(0, 2 * Days).Select(day => new DateTime(2022, 1, 3).AddDays(day))
            .Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)),
    ];

    public static SimulatedMarket Market { get; } = SimulatedMarket.Sectors(Assets, Days, seed: 5);

    private static Dictionary<string, string> Contents { get; } = new()
    {
        ["returns.csv"] = Table(Market.Returns.Names, (day, asset) => Market.Returns[day, asset]),
        ["factors.csv"] = Table(Market.Factors.Names, (day, factor) => Market.Factors[day, factor]),
        ["prices.csv"] = Table(Market.Returns.Names, Price),
        ["weights.csv"] = "asset,weight\nA0007,0.7\nA0002,0.5\nA0011,-0.2\n",
        ["benchmark.csv"] = "asset,weight\nA0002,50%\nA0003,50%\n",
        ["exposures.csv"] = "asset,sector,size\n" + string.Concat(Market.Returns.Names.Select((name, asset) =>
            Invariant($"{name},{Sectors[asset % Sectors.Length]},{Market.Loadings(1)[asset]}\n"))),
        ["B.csv"] = "asset,Market,Size\nIBM,0.9,-0.2\nXOM,0.8,-0.3\nCVX,0.9,-0.1\n",
        ["F.csv"] = "factor,Market,Size\nMarket,1e-4,1e-5\nSize,1e-5,3e-5\n",
        ["S.csv"] = "asset,other,covariance\nIBM,IBM,1e-4\nXOM,XOM,2e-4\nXOM,CVX,1e-4\nCVX,CVX,2e-4\n",
        ["firms.csv"] = SampleFirms.Table("Alder", "Birch, Inc.", "Cedar"),
    };

    public static void Write()
    {
        foreach ((string name, string text) in Contents)
        {
            File.WriteAllText(name, text);
        }
    }

    /// <summary>A wide table with a value for each day and column.</summary>
    public static string Table(IReadOnlyList<string> names, Func<int, int, double> value)
    {
        IEnumerable<string> quoted =
            names.Select(name => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
        IEnumerable<string> rows = Enumerable.Range(0, Days).Select(day => Invariant($"{Dates[day]:yyyy-MM-dd},")
            + string.Join(',', names.Select((_, column) => Invariant($"{value(day, column)}"))));
        return $"date,{string.Join(',', quoted)}\n{string.Join('\n', rows)}\n";
    }

    private static double Price(int day, int asset) =>
        Market.Returns.Series(asset)[..(day + 1)].ToArray().Aggregate(100.0, (price, change) => price * (1 + change));
}
