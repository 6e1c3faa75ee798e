using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class BadInputTests
{
    private readonly Matrix<double> _returns = Market().Returns, _factors = Market().Factors;

    [Fact]
    public void An_infinite_return_names_its_asset_and_date()
    {
        _returns[5, 7] = double.NegativeInfinity;
        Panel dated = _returns.ToPanel(Dense.Assets(_returns).Names, Dates(120));
        Refuses(() => FactorModel.Fit(dated), "'A7'", "infinite", "2024-01-06");
        Refuses(() => Backtest.Run(dated, options: new() { Window = 50 }), "'A7'", "2024-01-06");
    }

    [Theory]
    [InlineData(double.NaN, "missing")]
    [InlineData(double.PositiveInfinity, "infinite")]
    public void A_factor_that_is_not_finite_names_itself_and_the_day(double value, string cause)
    {
        _factors[9, 1] = value;
        Refuses(() => Dense.Fit(_returns, _factors), "'F1'", cause, "day 9");
    }

    [Fact]
    public void Mismatched_shapes_names_and_dates_are_refused()
    {
        Refuses(() => Dense.Fit(_returns, _factors.RemoveRow(0)), "120", "119");
        Refuses(
            () => FactorModel.Fit(_returns.ToPanel(dates: Dates(120)), _factors.ToPanel(dates: Dates(121).Skip(1))),
            "2024-01-01",
            "2024-01-02");
        Refuses(() => _ = new Panel(new double[7], ["A", "B"]), "7 values");
        Refuses(() => _ = new Panel(new double[4], ["A", "A"]), "'A' is used twice");
        Refuses(() => _ = new Panel(new double[2], ["A"], Dates(2).Reverse()), "must increase");
        Refuses(() => Panel.FromRows(new double[2, 3], ["A"]), "1 names for 3 columns");
    }

    [Fact]
    public void Too_few_days_are_refused_and_one_more_is_enough()
    {
        Refuses(
            () => Dense.Fit(_returns.SubMatrix(0, 4, 0, 30), _factors.SubMatrix(0, 4, 0, 3)),
            "Too few days",
            "at least 5");
        Refuses(() => FactorModel.Fit(new Panel(Array.Empty<double>(), ["A"])), "Too few days");
        Refuses(() => Model(new() { HalfLife = 0.5 }), "half-life");
        Refuses(() => Model(new() { LatentFactors = 30 }), "Too many latent factors", "room for 29");
        AssertInverts(Dense.Fit(_returns.SubMatrix(0, 5, 0, 30), _factors.SubMatrix(0, 5, 0, 3)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Constant_and_collinear_factors_are_named(bool intercept)
    {
        _factors.SetColumn(2, (0.3 * _factors.Column(0)) - _factors.Column(1));
        Refuses(
            () => Dense.Fit(_returns, _factors, new() { Intercept = intercept }), "'F2' is collinear", "'F0', 'F1'");
        _factors.SetColumn(1, Vector<double>.Build.Dense(120, 0.01));
        Refuses(() => Dense.Fit(_returns, _factors, new() { Intercept = intercept }), "'F1' is constant");
    }

    [Fact]
    public void A_factor_that_is_constant_on_an_assets_own_days_names_both()
    {
        _factors.ClearSubMatrix(40, 80, 1, 1);
        _returns.SetSubMatrix(0, 4, Matrix<double>.Build.Dense(40, 1, double.NaN));
        Refuses(() => Dense.Fit(_returns, _factors), "'F1'", "'A4'");
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1e-4, true)]
    [InlineData(1e-4, false)]
    public void Cash_has_no_risk_and_only_the_inverse_refuses(double rate, bool intercept)
    {
        _returns.SetColumn(
            3, Vector<double>.Build.Dense(120, day => (Math.Pow(1 + rate, day + 1) / Math.Pow(1 + rate, day)) - 1));
        FactorModel model = Dense.Fit(_returns, _factors, new() { Intercept = intercept });
        double[] cash = [.. Enumerable.Range(0, 30).Select(i => i == 3 ? 1.0 : 0)], result = new double[30];
        model.DrawScenarios(1, result);

        Assert.All(model.ToCovarianceMatrix().Row(3), entry => Assert.Equal(0, entry));
        Assert.Equal((0, 0, false), (model.Variance(cash), result[3], model.IsInvertible));
        Assert.Equal(0, model.ComponentRisk(cash, result));
        Assert.Equal(new double[30], result);
        Assert.Contains(model.Warnings, warning => warning is { Kind: FitWarningKind.ConstantAsset, Asset: "A3" });
        Refuses<InvalidOperationException>(() => model.Solve(cash, result), "'A3' is constant");
        Refuses<InvalidOperationException>(() => model.MinimumVariance(result), "'A3'");
        Refuses<InvalidOperationException>(() => model.LogDeterminant(), "'A3'");
    }

    [Theory]
    [InlineData(2, ThresholdRule.AdaptiveLasso)]
    [InlineData(3, ThresholdRule.Hard)]
    [InlineData(30, ThresholdRule.Hard)]
    public void Identical_assets_are_repaired_and_named(int assets, ThresholdRule rule)
    {
        Matrix<double> returns = _returns.SubMatrix(0, 120, 0, assets);
        returns.SetColumn(assets - 1, returns.Column(0));
        FactorModel model = Dense.Fit(returns, _factors, new() { Rule = rule });
        FitWarning warning = Assert.Single(model.Warnings, warning => warning.Kind == FitWarningKind.IdenticalAssets);
        Assert.Equal(("A0", model.Assets[^1], true), (warning.Asset, warning.OtherAsset, model.Diagnostics.Repaired));
        AssertInverts(model);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-12)]
    [InlineData(1e-8)]
    [InlineData(1e-4)]
    public void An_asset_that_is_a_factor_still_solves(double noise)
    {
        _returns.SetColumn(2, _factors.Column(0) + (noise * _returns.Column(3)));
        _returns.SetColumn(9, _factors.Column(1) - _factors.Column(2) + 0.001);
        FactorModel model = Dense.Fit(_returns, _factors);
        Assert.Contains(model.Warnings, warning => warning is { Kind: FitWarningKind.NoResidual, Asset: "A9" });
        Close.To(model.ToCovarianceMatrix().Cholesky().DeterminantLn, model.LogDeterminant(), 1e-11);
        AssertInverts(model);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(12)]
    public void An_index_and_its_tracker_still_solve_with_one_factor(int decimals)
    {
        _returns.SetColumn(0, _factors.Column(0).Map(value => Math.Round(value, decimals)));
        _returns.SetColumn(1, _factors.Column(0) + (1e-3 * _returns.Column(1)));
        FactorModel model = Dense.Fit(_returns, _factors.SubMatrix(0, 120, 0, 1));
        Close.To(Dense.Identity(30), model.ToCovarianceMatrix() * model.ToPrecisionMatrix(), 1e-6);
    }

    [Fact]
    public void Cross_validation_names_the_real_cause()
    {
        FitOptions options = new() { CrossValidate = true, MinimumHistory = 110 };
        _returns.SetRow(50, Vector<double>.Build.Dense(30, double.NaN));
        Assert.Equal(30, Dense.Fit(_returns, _factors, options).Assets.Count);
        _returns.SetColumn(2, _factors.Column(0));
        _returns.SetColumn(9, 2 * _factors.Column(0));
        Refuses(() => Dense.Fit(_returns, _factors, options), "'A9'", "exact combination");
        _factors.ClearSubMatrix(20, 100, 1, 1);
        Refuses(() => Dense.Fit(_returns, _factors, options), "cannot fit the days outside day 0", "'F1'");
    }

    [Fact]
    public void Two_assets_that_are_the_same_factor_have_no_inverse()
    {
        _returns.SetColumn(2, _factors.Column(0));
        _returns.SetColumn(9, 2 * _factors.Column(0));
        Refuses<InvalidOperationException>(
            () => Dense.Fit(_returns, _factors).ToPrecisionMatrix(), "'A9'", "exact combination");
    }

    [Fact]
    public void One_asset_gets_its_sample_variance()
    {
        Vector<double> centred = _returns.Column(0) - _returns.Column(0).Average();
        FactorModel model = Dense.Fit(_returns.SubMatrix(0, 120, 0, 1), _factors);
        Close.To(centred * centred / 120, model.Variance([1]), 1e-13);
        AssertInverts(model);
    }

    [Fact]
    public void A_mean_a_million_times_the_spread_costs_only_the_digits_of_the_data()
    {
        Matrix<double> returns = _returns + 1e4, factors = _factors + 1e4;
        Close.AsCorrelations(
            Dense.Fit(returns - 1e4, factors - 1e4).ToCovarianceMatrix(),
            Dense.Fit(returns, factors).ToCovarianceMatrix(),
            1e-12);
    }

    [Theory]
    [InlineData(1e200, "more than")]
    [InlineData(1e-200, "less than")]
    public void A_scale_beyond_double_precision_names_the_asset(double scale, string cause)
    {
        _returns.SetColumn(6, scale * _returns.Column(6));
        Refuses(() => Dense.Fit(_returns, _factors), "'A6'", cause);
    }

    [Fact]
    public void Without_a_repair_an_indefinite_model_exports_but_does_not_solve()
    {
        (Matrix<double> returns, Matrix<double> factors) = Market(assets: 80, days: 30);
        FactorModel model = Dense.Fit(returns, factors, FitOptions.Paper(3));
        double[] worst = model.ToCovarianceMatrix().Evd(Symmetricity.Symmetric).EigenVectors.Column(0).ToArray();
        Assert.Contains(model.Warnings, warning => warning.Kind == FitWarningKind.NotDefinite);
        Refuses<InvalidOperationException>(
            () => model.ToPrecisionMatrix(), "not positive definite", "Cholesky stopped at");
        Refuses<InvalidOperationException>(() => model.Volatility(worst), "not positive definite");
    }

    [Fact]
    public void Too_many_pairs_for_the_budget_are_refused_with_advice() => Refuses(
        () => FactorModel.Fit(
            SimulatedMarket.Sectors(1_500, 10).Returns, options: new() { Omega = 0, MemoryBudget = 1 << 20 }),
        "memory budget",
        "Raise the constant");

    [Fact]
    public void Options_are_checked_when_they_are_set()
    {
        Refuses(() => _ = new FitOptions { Constant = double.NaN }, "Constant must be");
        Refuses(() => _ = new FitOptions { Omega = -1 }, "Omega must be");
        Refuses(() => _ = new FitOptions { HalfLife = double.NaN }, "HalfLife must be");
        Refuses(() => _ = FitOptions.Default with { Threads = 0 }, "Threads must be");
        Refuses(() => _ = new FitOptions { Rule = (ThresholdRule)9 }, "Rule must be");
        Refuses(() => Model(new() { Omega = 0.1, CrossValidate = true }), "both given and chosen");
    }

    private static IEnumerable<DateTime> Dates(int days) =>
        Enumerable.Range(0, days).Select(day => new DateTime(2024, 1, 1).AddDays(day));

    private static void AssertInverts(FactorModel model) =>
        Close.To(Dense.Identity(model.Assets.Count), model.ToCovarianceMatrix() * model.ToPrecisionMatrix(), 1e-9);
}
