using MathNet.Numerics.Statistics;
using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

/// <summary>Markets whose truth is known: one factor of 1% a day, betas of 1, and residuals of 1.5%.</summary>
public class ForecastTests
{
    private static readonly FitOptions Month = new() { ForecastHorizon = 21 };
    private static readonly double Stock = Math.Sqrt((0.01 * 0.01) + (0.015 * 0.015));

    private readonly Random _random = new(5);

    [Fact]
    public void A_crisis_is_seen_within_days()
    {
        Matrix<double> returns = Stocks(60).MapIndexed((day, _, x) => day >= 490 ? 4 * x : x);
        double truth = 4 * 0.0102;
        Close.AtMost(0.35 * truth, Basket(Dense.Fit(returns, null), 60));
        Close.To(truth, Basket(Dense.Fit(returns, null, new() { ForecastHorizon = 1 }), 60), 0.45);
    }

    [Fact]
    public void Twins_that_shared_a_jump_keep_their_spread_and_the_average_model_names_them()
    {
        Matrix<double> returns = Stocks(200);
        returns[250, 0] += 0.3;
        returns.SetColumn(1, returns.Column(0) + Noise(0.001));
        FactorModel model = Dense.Fit(returns, null, Month);
        Close.To(0.001, Math.Sqrt(model.Variance([0, 1], [1, -1])), 0.25);
        Close.To(model.AssetVariances[0], model.Variance([0, 1], [0.5, 0.5]), 0.02);
        FitWarning warning =
            Assert.Single(Dense.Fit(returns, null).Warnings, w => w.Kind == FitWarningKind.StrongPairCut);
        Assert.Equal(("A0", "A1"), (warning.Asset, warning.OtherAsset));
    }

    [Fact]
    public void Unrelated_assets_that_jump_together_are_no_twins()
    {
        Matrix<double> returns = Stocks(200);
        (returns[250, 0], returns[250, 1]) = (0.9, 0.9);
        Assert.DoesNotContain(Dense.Fit(returns, null).Warnings, w => w.Kind == FitWarningKind.StrongPairCut);
        Close.AtLeast(0.015, Math.Sqrt(Dense.Fit(returns, null, Month).Variance([0, 1], [1, -1])));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(40)]
    public void An_exact_twin_is_named_and_the_matrix_still_inverts(int assets)
    {
        Matrix<double> returns = Stocks(assets);
        returns.SetColumn(1, returns.Column(0));
        FactorModel model = Dense.Fit(returns, null, Month);
        Assert.True(model.IsInvertible);
        Assert.Contains(
            model.Warnings, w => w is { Kind: FitWarningKind.IdenticalAssets, Asset: "A0", OtherAsset: "A1" });
        Assert.InRange(model.Variance([0, 1], [1, -1]) / model.AssetVariances[0], 0.05 * 0.05, 0.2 * 0.2);
    }

    [Theory]
    [InlineData(1.1, 0)]
    [InlineData(-3, 1e-12)]
    [InlineData(1, 1e-9)]
    [InlineData(1, 1e-7)]
    public void A_copy_that_differs_by_rounding_leaves_the_others_their_risk(double multiple, double rounding)
    {
        Matrix<double> returns = Stocks(40);
        Vector<double> copy = (multiple * returns.Column(0)) + Noise(rounding);
        FactorModel alone = Dense.Fit(returns, null, Month);
        FactorModel model = Dense.Fit(returns.InsertColumn(40, copy), null, Month);
        Close.To(Basket(alone, 40), Basket(model, 40), 0.05);
        Close.To(alone.AssetVariances[0], model.AssetVariances[0], 0.2);
        Close.AtMost(0.2 * 0.2 * model.AssetVariances[40], model.Variance([0, 40], [multiple, -1]));

        FitOptions linked = Month with { Links = new(new AssetLink("A40", "A0", multiple)) };
        Close.To(Basket(alone, 40), Basket(Dense.Fit(returns.InsertColumn(40, copy), null, linked), 40), 0.05);
    }

    [Fact]
    public void A_small_monthly_market_keeps_its_common_risk()
    {
        DateTime[] months = [.. Enumerable.Range(0, 36).Select(new DateTime(2019, 1, 31).AddMonths)];
        double mean = Enumerable.Range(0, 20).Average(_ =>
        {
            Vector<double> common = Noise(Math.Sqrt(0.2), 36);
            Matrix<double> returns =
                Draw.Matrix(36, 10, _random).MapIndexed((t, _, x) => 0.07 * (common[t] + (Math.Sqrt(0.8) * x)));
            return Basket(
                FactorModel.Fit(Panel.FromRows(returns.ToArray(), null, months), null, new() { ForecastHorizon = 1 }),
                10);
        });
        Close.To(0.037, mean, 0.2);
    }

    [Fact]
    public void Observed_factors_keep_their_names_and_meaning()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(300);
        FactorModel average = FactorModel.Fit(market.Returns, market.Factors), model = FactorModel.Fit(
            market.Returns, market.Factors, Month);
        Assert.Equal(market.Factors.Names, model.Factors.Take(model.ObservedFactors));
        double[] expected = new double[300], actual = new double[300];
        average.ExpectedMoves([0], [-0.05], expected);
        model.ExpectedMoves([0], [-0.05], actual);
        Close.To(expected.Average(), actual.Average(), 0.1);
        Close.AtLeast(0.9, Correlation.Pearson(market.Loadings(1).ToArray(), model.Loadings(1).ToArray()));
    }

    [Fact]
    public void A_longer_horizon_allows_for_markets_that_close_early_and_for_thin_trading()
    {
        Vector<double> market = Noise(0.01, 1000);
        Matrix<double> returns = Draw.Matrix(1000, 60, _random).MapIndexed(
            (t, i, x) => (0.006 * x) + (i < 20 ? (0.3 * market[t]) + (0.7 * market[Math.Max(0, t - 1)]) : market[t]));
        for (int asset = 20; asset < 30; asset++)
        {
            for (int day = 0; day < 999; day++)
            {
                if (_random.NextDouble() < 0.6)
                {
                    (returns[day + 1, asset], returns[day, asset]) = (returns[day + 1, asset] + returns[day, asset], 0);
                }
            }
        }

        double Beta(int horizon, int first, int count) => Dense.Fit(returns, null, new() { ForecastHorizon = horizon })
            .Beta(Holding(60, first, count), Holding(60, 30, 30));
        Close.To(0.3, Beta(1, 0, 20), 0.15, scale: 1);
        Close.To(0.4, Beta(1, 20, 10), 0.15, scale: 1);
        Close.To(0.3 + (0.7 * 20 / 21), Beta(21, 0, 20), 0.15, scale: 1);
        Close.To(0.93, Beta(21, 20, 10), 0.15, scale: 1);
    }

    [Fact]
    public void A_listing_starts_from_its_peers_with_caution_and_moves_to_its_own_history()
    {
        Matrix<double> returns = Stocks(100);
        int[] histories = [0, 1, 10, 59, 100];
        foreach ((int asset, int days) in histories.Index())
        {
            returns.SetSubMatrix(0, asset, Matrix<double>.Build.Dense(500 - days, 1, double.NaN));
        }

        FactorModel model = Dense.Fit(returns, null, Month);
        RiskBasis[] bases = [.. Enumerable.Range(0, 5).Select(model.BasisOf)];
        Assert.Equal(histories, bases.Select(basis => basis.Returns!.Value));
        Assert.Equal((1, 0), (bases[0].PeerShare, bases[4].PeerShare));
        Assert.Equal(
            bases.OrderDescending(Comparer<RiskBasis>.Create((a, b) => a.PeerShare.CompareTo(b.PeerShare))), bases);
        Close.To(1.8 * Stock, Math.Sqrt(model.AssetVariances[0]), 0.1);
        Close.To(1, model.Beta(Holding(100, 0, 1), Holding(100, 5, 95)), 0.15);
        Close.To(Stock, Math.Sqrt(model.AssetVariances[3]), 0.25);
    }

    [Fact]
    public void Labels_choose_a_listings_peers_and_get_a_risk_of_their_own()
    {
        Vector<double> weak = Noise(0.002);
        Matrix<double> returns = Stocks(120).MapIndexed((t, i, x) => i < 20 ? 0.1 * x : i < 50 ? x + weak[t] : x);
        returns.SetColumn(0, Vector<double>.Build.Dense(500, double.NaN));
        string[] labels =
            [.. Enumerable.Range(0, 120).Select(i => i < 20 ? "bond" : i < 50 ? "bank" : i == 50 ? "alone" : "other")];
        Exposures exposures = new Exposures(Dense.Assets(returns).Names).WithLabels("class", labels)
            .WithLabels("again", labels).WithNumbers("one", [.. labels.Select(_ => 1.0)]);
        FactorModel model = Dense.Fit(returns, null, Month with { Exposures = exposures });
        Assert.True(model.IsInvertible);
        Close.To(0.18 * Stock, Math.Sqrt(model.AssetVariances[0]), 0.25);
        Close.To(Stock, Math.Sqrt(model.AssetVariances[50]), 0.2);
        double truth = Math.Sqrt((0.002 * 0.002) + (0.015 * 0.015 * 2 / 30));
        Close.To(truth, model.TrackingError(Holding(120, 20, 30), Holding(120, 60, 30)), 0.25);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(100)]
    [InlineData(400)]
    public void An_asset_that_has_stopped_keeps_its_risk_and_is_marked(int silentDays)
    {
        Matrix<double> returns =
            Stocks(80).MapIndexed((t, i, x) => i > 0 ? x : t < 500 - silentDays ? 3 * x : double.NaN);
        FactorModel model = Dense.Fit(returns, null, Month);
        Close.To(3 * Stock, Math.Sqrt(model.AssetVariances[0]), 0.25);
        Assert.Equal((true, false), (model.BasisOf(0).HasStopped, model.BasisOf(1).HasStopped));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(470)]
    public void An_asset_that_stopped_in_a_crisis_does_not_fade_as_the_market_calms(int silentDays)
    {
        Matrix<double> returns =
            Stocks(80).MapIndexed((t, i, x) => t < 500 - silentDays ? 3 * x : i > 0 ? x : double.NaN);
        Close.To(3 * Stock, Math.Sqrt(Dense.Fit(returns, null, Month).AssetVariances[0]), 0.3);
    }

    [Fact]
    public void A_frozen_price_and_a_tick_that_reverses_are_gaps_and_cash_has_no_risk()
    {
        Matrix<double> returns = Stocks(40).MapIndexed((t, i, x) => i == 0 && t >= 250 ? 0 : i == 2 ? 1e-4 : x);
        (returns[480, 1], returns[481, 1]) = (99, -0.99);
        FactorModel model = Dense.Fit(returns, null, Month);
        Close.To([Stock, Stock, 0], [.. model.AssetVariances[..3].ToArray().Select(Math.Sqrt)], 0.25);
        Assert.Contains(model.Warnings, w => w is { Kind: FitWarningKind.ConstantAsset, Asset: "A2" });
    }

    [Fact]
    public void Declared_links_give_a_fund_its_basket_and_a_listing_its_proxy()
    {
        Matrix<double> returns = Stocks(100);
        returns.SetColumn(99, (returns.SubMatrix(0, 500, 0, 40).RowSums() / 40) + Noise(1e-4));
        returns.SetColumn(98, Vector<double>.Build.Dense(500, double.NaN));
        AssetLinks links =
            new([new("A98", "A99", 2), .. Enumerable.Range(0, 40).Select(i => new AssetLink("A99", $"A{i}", 0.025))]);
        FactorModel model = Dense.Fit(returns, null, Month with { Links = links });
        Close.To(1e-4, model.TrackingError(Holding(100, 99, 1), Holding(100, 0, 40)), 0.25);
        Close.To(2, model.Beta(Holding(100, 98, 1), Holding(100, 99, 1)), 1e-9);
        Close.AtLeast(Stock, Math.Sqrt(model.Variance([98, 99], [1, -2])));
        Assert.True(model.BasisOf(98) is { IsLinked: true, PeerShare: 1, Returns: 0 });
    }

    [Fact]
    public void A_backtest_keeps_the_links_whose_assets_can_be_held()
    {
        Matrix<double> returns = Stocks(20).MapIndexed((t, i, x) => i == 1 && t < 420 ? double.NaN : x);
        BacktestOptions plan = new()
        {
            Window = 200,
            Step = 100,
            Rivals = false,
            Fit = Month with { Links = new(new AssetLink("A0", "A1", 1)) },
        };
        Assert.Equal(3, Backtest.Run(Dense.Assets(returns), null, plan).Windows);
        Refuses(
            () => Backtest.Run(
                Dense.Assets(returns),
                null,
                plan with { Fit = Month with { Links = new(new AssetLink("A0", "B", 1)) } }),
            "'B'");
    }

    [Fact]
    public void Bad_links_and_options_that_contradict_a_forecast_are_refused()
    {
        Matrix<double> returns = Stocks(12);
        Refuses(
            () => _ = new AssetLinks(new("A", "B", 1), new("B", "C", 1), new AssetLink("C", "B", 1)),
            "cycle",
            "'B' to 'C' to 'B'");
        Refuses(() => _ = new AssetLinks(new AssetLink("A", "A", 1)), "cycle");
        Refuses(() => _ = new AssetLinks(new("A", "B", 1), new AssetLink("A", "B", 2)), "twice");
        Refuses(() => _ = new AssetLinks(new AssetLink("A", "B", double.NaN)), "finite");
        Refuses(
            () => Dense.Fit(returns, null, Month with { Links = new(new AssetLink("A0", "B", 1)) }),
            "'B' is not among");
        Refuses(() => Dense.Fit(returns, null, new() { Links = new() }), "Only a forecast takes Links");
        Refuses(() => Dense.Fit(returns, null, Month with { HalfLife = 60 }), "HalfLife");
        Refuses(() => Dense.Fit(returns, null, Month with { CrossValidate = true }), "CrossValidate");
        Refuses(() => Dense.Fit(returns, null, Month with { LatentFactors = 0 }), "LatentFactors");
        Refuses(() => Dense.Fit(returns.SubMatrix(0, 7, 0, 12), null, Month), "at least 8 returns");
        Refuses(
            () => Dense.Fit(returns.MapIndexed((t, i, x) => t + i == 0 ? double.PositiveInfinity : x), null, Month),
            "'A0'",
            "infinite");
        Refuses(() => SimulationStudy.Run(new() { Assets = [20], Draws = 2, Fit = Month }), "ForecastHorizon");
    }

    [Fact]
    public void A_minimum_history_that_is_given_still_leaves_assets_out()
    {
        Matrix<double> returns = Stocks(12).MapIndexed((t, i, x) => i == 3 && t < 480 ? double.NaN : x);
        FactorModel model = Dense.Fit(returns, null, Month with { MinimumHistory = 21 });
        Assert.Equal((-1, 3), (model.IndexOf("A3"), model.IndexOf("A4")));
        Assert.Contains(model.Warnings, w => w is { Kind: FitWarningKind.ShortHistory, Asset: "A3", Value: 20 });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_warm_forecast_allocates_nothing(int threads)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(150, 200);
        Matrix<double> matrix = market.Returns.ToMatrix().MapIndexed((t, i, x) => t < 20 * (i - 139) ? double.NaN : x);
        matrix.SetColumn(1, matrix.Column(0));
        Panel returns = matrix.ToPanel(market.Returns.Names);
        FitOptions options = Month with
        {
            Threads = threads,
            Exposures = market.Exposures,
            Links = new(new AssetLink(returns.Names[5], returns.Names[6], 1)),
        };
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        Assert.Equal(0, Allocations.OnThisThread(() => workspace.Fit(returns, market.Factors, options, storage)));
        Assert.Equal(0, Allocations.OnAllThreads(() => workspace.Fit(returns, market.Factors, options, storage)));
    }

    private static double[] Holding(int assets, int first, int count) =>
        [.. Enumerable.Range(0, assets).Select(i => i >= first && i < first + count ? 1.0 / count : 0)];

    private static double Basket(FactorModel model, int assets) =>
        model.Volatility(Holding(model.Assets.Count, 0, assets));

    private Vector<double> Noise(double size, int days = 500) => size * Dense.Vector(Draw.Vector(days, _random));

    private Matrix<double> Stocks(int assets)
    {
        Vector<double> market = Noise(0.01);
        return Draw.Matrix(500, assets, _random).MapIndexed((day, _, x) => market[day] + (0.015 * x));
    }
}
