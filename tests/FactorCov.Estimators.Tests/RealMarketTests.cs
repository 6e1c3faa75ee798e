using FactorCov.Data;
using FactorCov.Kernels;

namespace FactorCov.Estimators.Tests;

public class RealMarketTests
{
    [MarketDataFact]
    public void Thousands_of_stocks_give_a_definite_model_on_every_back_end()
    {
        MarketData data = Fixture.Prices("us_2012_2014_prices.csv.gz");
        double[] side = Draw.Vector(2_646, new Random(1)), x = new double[2_646];
        foreach ((DenseBackend backend, int? latent) in
            Backends.Available.SelectMany(backend => new (DenseBackend, int?)[] { (backend, null), (backend, 0) }))
        {
            FactorModel model = FactorModel.Fit(
                data.Returns, data.Factors, new() { Backend = backend, LatentFactors = latent, Threads = 2 });
            model.Solve(side, x);
            model.Multiply(x, x);
            Assert.Equal((504, backend.Name), (model.Diagnostics.Observations, model.Diagnostics.Backend));
            Close.To(side, x, 1e-9);
        }
    }

    [MarketDataFact]
    public void An_uncleaned_file_fits_and_its_faults_are_named()
    {
        MarketData data = Fixture.Prices("sp500_2010_2011_uncleaned_prices.csv.gz");
        FactorModel model = FactorModel.Fit(data.Returns, data.Factors);
        Assert.True(model.IsInvertible);
        Assert.Equal(44, model.Warnings.Count(warning => warning is { Kind: FitWarningKind.ShortHistory, Value: 0 }));
        Assert.Equal(
            [("BF-B", "BF.B"), ("BRK-B", "BRK.B"), ("GOOG", "GOOGL")],
            model.Warnings.Where(warning => warning.Kind == FitWarningKind.IdenticalAssets)
                .Select(warning => (warning.Asset, warning.OtherAsset)));
    }

    [MarketDataFact]
    public void The_defaults_beat_every_rival_out_of_sample()
    {
        MarketData data = Fixture.Prices("sp500_2000_2011_prices.csv.gz");
        FitOptions options = new() { Threads = 2 };
        Dictionary<string, double> volatility =
            Backtest.Run(data.Returns, data.Factors, new() { Fit = options })
                .Estimators.ToDictionary(e => e.Name, e => e.Volatility);
        BacktestResult weighted =
            Backtest.Run(data.Returns, data.Factors, new() { Fit = options with { HalfLife = 126 }, Rivals = false });

        // The rivals' figures come from an independent NumPy implementation.
        Close.To(0.1289, volatility["strict"], 0.001);
        Close.To(0.1141, volatility["ledoit-wolf"], 0.001);
        Close.To(0.1057, volatility["qis"], 0.001);
        Close.AtMost(0.0995, volatility["factorcov"]);
        Close.AtMost(0.0980, weighted.Estimators[0].Volatility);
    }
}
