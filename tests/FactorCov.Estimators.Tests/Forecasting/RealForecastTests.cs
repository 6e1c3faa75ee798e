using FactorCov.Data;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace FactorCov.Estimators.Tests;

/// <summary>The claims of docs/accuracy.md. Each test prints the figures that it holds.</summary>
public class RealForecastTests(ITestOutputHelper output)
{
    private const string Sp500 = "sp500_2000_2011_prices.csv.gz";

    private static readonly FitOptions Month = new() { ForecastHorizon = 21, Threads = 2 };

    [MarketDataTheory]
    [InlineData(Sp500, 0.095)]
    [InlineData("japan_2008_2018_prices.csv.gz", 0.14)]
    [InlineData("funds_2008_2026_prices.csv.gz", 0.0066)]
    public void Optimised_portfolios_are_calm_and_their_risk_is_foreseen(string file, double volatility)
    {
        MarketData data =
            file == Sp500 ? Fixture.Prices(file) : MarketData.FromPrices(TestEnvironment.MarketFile(file));
        BacktestRecord record =
            Backtest.Run(data.Returns, data.Factors, new() { Fit = Month, Rivals = false }).Estimators[0];
        Close.AtMost(volatility, Print(record.Volatility));
        Assert.InRange(Print(record.Bias), 0.95, 1.12);
        Assert.InRange(Print(record.Signal!.Bias), 0.95, 1.12);
    }

    [MarketDataTheory]
    [InlineData("futures_2008_2018", 0.003, 1.1, 1.3, 1.3)]
    [InlineData("currencies_2006_2016", 0.009, 2.2, 2, 1.6)]
    [InlineData("us_2014_2017", 0.008, 1.2, 1.25, 1.15)]
    public void A_whole_market_has_no_riskless_pair(
        string market, double volatility, double bias, double signals, double alphas)
    {
        BacktestRecord record = BacktestOf(market);
        Close.AtMost(volatility, Print(record.Volatility));
        Assert.InRange(Print(record.Bias), 0.6, bias);
        Assert.InRange(Print(record.Signal!.Bias), 0.6, signals);
        Assert.InRange(Print(record.Alpha!.Bias), 0.6, alphas);
    }

    [MarketDataFact]
    public void Calm_and_wild_stocks_are_both_foreseen()
    {
        IReadOnlyList<double> tenths = BacktestOf("india_2011_2017").BiasByTenth;
        Assert.All(tenths, bias => Assert.InRange(Print(bias), 0.91, 1.07));
        Assert.Equal(10, tenths.Count);
    }

    [MarketDataFact]
    public void Value_at_risk_holds_through_the_crisis()
    {
        MarketData data = Fixture.Prices(Sp500);
        int days = data.Returns.DaysBefore(new DateTime(2010, 1, 1));
        BacktestOptions plan = new()
        {
            Fit = Month with { ForecastHorizon = 1 },
            Step = 1,
            Start = new DateTime(2007, 1, 1),
            Rivals = false,
        };
        BacktestRecord record =
            Backtest.Run(data.Returns.Slice(0, days), data.Factors!.Slice(0, days), plan).Estimators[0];
        Assert.All(
            [record.EqualWeight, record.LongShort], score => Assert.InRange(Print(score.Breaches), 0.004, 0.015));
        Assert.All(
            [record.MinimumVariance, record.Signal!], score => Assert.InRange(Print(score.Breaches), 0.004, 0.02));
    }

    [MarketDataFact]
    public void Share_classes_stay_close()
    {
        MarketData data = Fixture.Prices("us_2012_2014_prices.csv.gz");
        FactorModel model = FactorModel.Fit(data.Returns, data.Factors, Month);
        double Volatility(string one, double weight, string other) =>
            model.Volatility(model.BindWeights([new(one, 1), new(other, weight)]));
        double sample = data.Returns.Series(data.Returns.IndexOf("GOOG")).ToArray()
            .Zip(data.Returns.Series(data.Returns.IndexOf("GOOGL")).ToArray(), (a, b) => a - b).StandardDeviation();
        Assert.InRange(Print(Volatility("GOOG", -1, "GOOGL") / sample), 1 / 1.6, 1.6);
        (double a, double b, double spread) =
            (Volatility("STZ", 0, "STZ.B"), Volatility("STZ.B", 0, "STZ"), Volatility("STZ", -1, "STZ.B"));
        Close.AtLeast(0.85, Print(((a * a) + (b * b) - (spread * spread)) / (2 * a * b)));
    }

    [MarketDataFact]
    public void Ten_day_risk_holds_across_time_zones()
    {
        Panel returns = MarketData.FromPrices(TestEnvironment.MarketFile("world_2003_2019_prices.csv.gz")).Returns;
        BacktestOptions plan = new()
        {
            Fit = Month with { ForecastHorizon = 10 },
            Step = 10,
            Rivals = false,
            Weights =
                [.. returns.Names.Select((name, i) => KeyValuePair.Create(name, i < 8 ? 0.125 : i < 13 ? 0 : -0.1))],
        };
        BacktestRecord record = Backtest.Run(returns, null, plan).Estimators[0];
        Assert.InRange(Print(record.EqualWeight.HorizonBias!.Value), 0.9, 1.15);
        Assert.InRange(Print(record.Weights!.HorizonBias!.Value), 0.75, 1.15);
    }

    [MarketDataFact]
    public void Small_universes_do_as_well_as_shrinkage_and_a_shock_means_what_it_did()
    {
        MarketData data = Fixture.Prices(Sp500);
        Random random = new(1);
        foreach (int size in (int[])[2, 5, 10, 30])
        {
            BacktestRecord[][] runs =
            [
                .. Enumerable.Range(0, 6).Select(draw => Backtest.Run(
                    data.Returns.Subset(data.Returns.Names.OrderBy(_ => random.Next()).Take(size)),
                    draw % 2 == 0 ? data.Factors : null,
                    new() { Fit = Month with { Threads = 1 } }).Estimators.ToArray()),
            ];
            Close.AtMost(
                1.01, Print(runs.Average(run => run[0].Volatility / run.Single(e => e.Name == "qis").Volatility)));
            Close.AtMost(1.2, Print(runs.Average(run => run[0].Bias)));
        }

        double Shocked(FitOptions? options)
        {
            double[] moves = new double[data.Returns.Count];
            FactorModel.Fit(data.Returns, data.Factors, options).ExpectedMoves([0], [-0.05], moves);
            return Print(moves.Average());
        }

        Close.To(Shocked(null), Shocked(Month), 0.2);
    }

    [MarketDataTheory]
    [InlineData(0)]
    [InlineData(5)]
    public void Real_listings_are_as_risky_as_predicted(int daysKnown)
    {
        Panel all = MarketData.FromPrices(TestEnvironment.MarketFile("us_2016_2019_prices.csv.gz")).Returns;
        int Listed(string name) => all.Series(all.IndexOf(name)).IndexOfAnyExcept(double.NaN);
        string[] old = [.. all.Names.Where(name => Listed(name) == 0).Where((_, i) => i % 10 == 0)];
        List<double> ratios = [];
        foreach (string name in all.Names.Where(name => Listed(name) >= 60 && Listed(name) <= all.Days - 20))
        {
            int today = Listed(name) + daysKnown, days = Math.Min(today, 252);
            FactorModel model =
                FactorModel.Fit(all.Subset([name, .. old]).Slice(today - days, days), null, Month with { Threads = 1 });
            double realised = all.Series(all.IndexOf(name)).Slice(
                today, 20 - daysKnown).ToArray().Where(double.IsFinite).RootMeanSquare();
            ratios.Add(realised / Math.Sqrt(model.AssetVariances[0]));
        }

        Assert.InRange(Print(ratios.Where(double.IsFinite).Median()), 0.75, 1.3);
    }

    private static BacktestRecord BacktestOf(string market) => Backtest.Run(
        MarketData.FromPrices(TestEnvironment.MarketFile($"{market}_prices.csv.gz")).Returns,
        null,
        new() { Fit = Month, Rivals = false }).Estimators[0];

    private double Print(double figure)
    {
        output.WriteLine(FormattableString.Invariant($"{figure:G4}"));
        return figure;
    }
}
