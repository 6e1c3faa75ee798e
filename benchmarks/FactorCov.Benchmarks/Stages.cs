using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>Where the time of a warm forecast goes.</summary>
internal static class Stages
{
    private const int Fits = 40;

    public static int Run(string prices)
    {
        Panel returns = Setting.Prices(prices);
        FitOptions options = Setting.Default with { ForecastHorizon = 21 };
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        FitTimings[] timings = new FitTimings[Fits];
        FactorModel model = workspace.Fit(returns, null, options, storage);
        foreach (ref FitTimings timing in timings.AsSpan())
        {
            model = workspace.Fit(returns, null, options, storage);
            timing = workspace.Timings;
        }

        (string Name, Func<FitTimings, TimeSpan> Of)[] stages =
        [
            ("Checks and cleaning", timing => timing.Regression),
            ("Scores and loadings", timing => timing.LatentFactors),
            ("Twins and the sweep", timing => timing.Sweep),
            ("Repair", timing => timing.Repair),
            ("Cross-fit", timing => timing.CrossValidation),
            ("Risk and factorisation", timing => timing.Assembly),
        ];
        Console.WriteLine(
            $"{returns.Count} assets over {returns.Days} days: {model.LatentFactors} factors, "
            + $"{model.Diagnostics.KeptPairs} pairs, {workspace.Bytes >> 20} MB. Medians of the last {Fits / 2} fits:");
        double total = 0;
        foreach ((string name, Func<FitTimings, TimeSpan> of) in stages)
        {
            double median = Median.Of([.. timings.Skip(Fits / 2).Select(timing => of(timing).TotalMilliseconds)]);
            Console.WriteLine($"{name,-24}{median,8:F1} ms");
            total += median;
        }

        Console.WriteLine($"{"In all",-24}{total,8:F1} ms");
        return 0;
    }
}
