using System.Diagnostics;
using FactorCov.Data;

namespace FactorCov.Benchmarks;

/// <summary>
/// Times the <see cref="Yardstick"/> and the best single hedge on <see cref="Setting.Market"/>, with the column
/// "sector" of the file that FACTORCOV_EXPOSURES names, if it does. Each time is the least of many.
/// </summary>
internal static class Rebalancing
{
    private const int Copies = 10;

    public static int Run()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        using FitWork fit = new(returns, factors, new FitOptions { Threads = Setting.Threads });
        FactorModel model = FactorModel.Fit(returns, factors);
        Exposures? sectors = Environment.GetEnvironmentVariable("FACTORCOV_EXPOSURES") is string path
            ? ExposuresFile.Read(path, ["sector"])
            : null;
        Yardstick yardstick = new(model, sectors), large = new(Repeat(model));
        RebalanceResult result = yardstick.Cold();
        Console.WriteLine(
            $"{model.Assets.Count} assets, {model.Factors.Count} factors, {model.Diagnostics.KeptPairs} pairs. "
            + $"{result.Trades.Count(0.0)} assets do not trade, and the residual is {result.Residual:G2}.");

        double[] holdings = yardstick.Problem.Holdings.ToArray(), weights = [.. holdings], amount = new double[1];
        int[] instrument = new int[1];
        double fitting = Least(() => fit.Fit()), cold = Least(() => yardstick.Cold());
        double warm = Least(() => yardstick.Warm(), yardstick.Cycle);
        double variance = Least(() => model.Variance(holdings), 100);
        double hedge = Least(() => model.BestHedge(holdings, instrument, amount), 100);
        double scaled = Least(() => large.Cold());
        Print($"Fit on {Setting.Threads} threads", fitting);
        Print("Rebalance from cold", cold, $"{cold / fitting:F2} of the fit");
        Print("After a 1% change in alpha", warm, $"{warm / cold:F2} of cold");
        Print($"{Copies} times the assets", scaled, $"{scaled / cold:F1} times cold");
        Print("Long-only minimum variance", Least(() => model.MinimumVariance(0, double.PositiveInfinity, weights)));
        Print("Variance", variance);
        Print("Best single hedge", hedge, $"{hedge / variance:F1} variances");
        return 0;
    }

    private static void Print(string name, double milliseconds, string ratio = "") =>
        Console.WriteLine($"{name,-28}{milliseconds,10:G3} ms  {ratio}".TrimEnd());

    /// <summary>The least mean time of some calls in a row, in milliseconds, over two seconds.</summary>
    private static double Least(Action action, int calls = 1)
    {
        double least = double.PositiveInfinity;
        for (long first = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(first).TotalSeconds < 2;)
        {
            long start = Stopwatch.GetTimestamp();
            for (int call = 0; call < calls; call++)
            {
                action();
            }

            least = Math.Min(least, Stopwatch.GetElapsedTime(start).TotalMilliseconds / calls);
        }

        return least;
    }

    /// <summary>Copies of the assets that share the factors, each copy with residuals and pairs of its own.</summary>
    private static FactorModel Repeat(FactorModel model)
    {
        int assets = model.Assets.Count, factors = model.Factors.Count;
        int[] all = [.. Enumerable.Range(0, Copies * assets)];
        return FactorModel.FromParts(new ModelParts
        {
            Assets = [.. all.Select(i => $"{model.Assets[i % assets]} {i / assets}")],
            Factors = model.Factors,
            Loadings = [.. all.Select(i => model.Factors.Select((_, k) => model.Loadings(k)[i % assets]).ToArray())],
            FactorCovariance = [.. model.FactorCovariance.ToArray().Chunk(factors)],
            ResidualVariances = [.. all.Select(i => model.ResidualVariances[i % assets])],
            ResidualCovariances =
            [
                .. from i in all
                   from pair in model.ResidualPartners(i % assets).ToArray()
                       .Zip(model.ResidualCovariances(i % assets).ToArray())
                   where pair.First > i % assets
                   select (i, i - (i % assets) + pair.First, pair.Second),
            ],
        });
    }
}
