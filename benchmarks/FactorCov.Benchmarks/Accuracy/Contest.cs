using FactorCov.Data;

namespace FactorCov.Benchmarks;

/// <summary>One row of the scoreboard: a market, and how it is backtested.</summary>
internal sealed class Contest(string name, Func<(Panel Returns, Panel? Factors)> load, BacktestOptions options)
{
    private const string PricesSuffix = "_prices.csv.gz", FrenchFactors = "F-F_Research_Data_Factors_daily.CSV";

    // Those that hold US stocks alone, and so take the factors of that market.
    private static readonly string[] WithFactors = ["sp500_2000_2011", "us_2016_2019"];

    private static readonly BacktestOptions Monthly = new()
    {
        Fit = Setting.Default with { ForecastHorizon = 21 },
        Rivals = false,
    };

    private readonly Lazy<(Panel Returns, Panel? Factors)> _data = new(load);

    public string Name => name;

    /// <summary>The simulated markets, then each file of daily prices in FACTORCOV_EXTERNAL's data folder.</summary>
    public static IEnumerable<Contest> Found()
    {
        yield return new("simulated_crash", () => Simulated(SimulatedMarket.Stocks(240, 1512, seed: 1)), Monthly);
        yield return new("simulated_whole", () => (WholeMarket.Draw(600, 1260, seed: 2), null), Monthly);

        string folder = Path.Combine(Environment.GetEnvironmentVariable("FACTORCOV_EXTERNAL") ?? "../shared", "data");
        string[] files = Directory.Exists(folder) ? Directory.GetFiles(folder, "*" + PricesSuffix) : [];
        foreach (string file in files.Order(StringComparer.Ordinal))
        {
            string market = Path.GetFileName(file)[..^PricesSuffix.Length];
            string? factors = WithFactors.Contains(market) ? Path.Combine(folder, FrenchFactors) : null;
            if (!market.Contains("hourly", StringComparison.Ordinal))
            {
                yield return new(market, () => Real(MarketData.FromPrices(file, factors)), Monthly);
            }
        }
    }

    /// <summary>A file that is too short for the usual window gets half of it.</summary>
    public BacktestRecord Run()
    {
        (Panel returns, Panel? factors) = _data.Value;
        int window = returns.Days >= options.Window + 252 ? options.Window : options.Window / 2;
        return Backtest.Run(returns, factors, options with { Window = window }).Estimators[0];
    }

    private static (Panel, Panel?) Simulated(SimulatedMarket market) => (market.Returns, market.Factors);

    private static (Panel, Panel?) Real(MarketData data) => (data.Returns, data.Factors);
}
