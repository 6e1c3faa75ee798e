using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

/// <summary>
/// What a whole market holds beside its ordinary stocks, which have betas of 1 and residuals of 1.5%.
/// </summary>
public class WholeMarketTests
{
    private const int Days = 504, Assets = 32;

    private static readonly FitOptions Month = new() { ForecastHorizon = 21 };
    private static readonly double Stock = Math.Sqrt((0.01 * 0.01) + (0.015 * 0.015));

    private readonly Random _random = new(8);
    private readonly Vector<double> _market;
    private readonly Matrix<double> _returns;

    public WholeMarketTests()
    {
        _market = Noise(0.01);
        _returns = Draw.Matrix(Days, Assets, _random).MapIndexed((day, _, x) => _market[day] + (0.015 * x));
    }

    [Fact]
    public void A_copied_history_is_no_riskless_pair_unless_a_link_declares_it()
    {
        _returns.SetColumn(1, _returns.Column(0));
        Assert.InRange(Spread(Dense.Fit(_returns, null, Month)), 0.0007, 0.2 * Stock);
        FactorModel linked = Dense.Fit(_returns, null, Month with { Links = new(new AssetLink("A1", "A0", 1)) });
        Close.AtMost(1e-5, Spread(linked));
        Assert.True(linked.IsInvertible);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Days - 100)]
    public void Stocks_that_fall_by_the_limit_together_are_not_one(int listed)
    {
        for (int day = 0; day < Days; day++)
        {
            _returns[day, 0] = _returns[day, 1] =
                day < listed ? double.NaN : day < Days - 18 ? 0 : -0.1 + (0.0005 * (day - Days + 18));
        }

        FactorModel model = Dense.Fit(_returns, null, Month);
        Close.AtLeast(0.02, Spread(model));
        Assert.DoesNotContain(model.Warnings, warning => warning.Kind == FitWarningKind.ConstantAsset);
    }

    [Fact]
    public void Thin_stocks_whose_few_trades_coincide_keep_much_of_their_risk_as_a_pair()
    {
        Vector<double> trades = Noise(0.05).MapIndexed((day, x) => day % 9 == 0 ? x : 0);
        _returns.SetColumn(0, trades);
        _returns.SetColumn(1, trades);
        FactorModel model = Dense.Fit(_returns, null, Month);
        Close.AtLeast(0.25 * Math.Sqrt(model.AssetVariances[0]), Spread(model));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.002, false)]
    [InlineData(0.002, true)]
    public void A_declared_spread_hedges_from_the_first_day(double volatility, bool hasHistory)
    {
        _returns.SetColumn(1, hasHistory ? _returns.Column(1) : Vector<double>.Build.Dense(Days, double.NaN));
        AssetLinks links = new(new AssetLink("A1", "A0", 1) { SpreadVolatility = volatility });
        FactorModel model = Dense.Fit(_returns, null, Month with { Links = links });
        Close.To(volatility, Spread(model), 2e-4, scale: Stock);
        Assert.True(model.IsInvertible);
        Assert.True(model.BasisOf(1) is { IsLinked: true, HasStopped: false, PeerShare: 0 });
    }

    [Fact]
    public void A_foreign_listing_is_like_the_other_stocks_of_its_currency()
    {
        Vector<double> currency = Noise(0.006);
        Matrix<double> returns = _returns.MapIndexed(
            (day, i, x) => i == 0 ? double.NaN : i == 1 ? currency[day] : i < 20 ? x + currency[day] : x);
        AssetLinks links = new(Enumerable.Range(0, 20).Except([1]).Select(i => new AssetLink($"A{i}", "A1", 1)));
        FactorModel model = Dense.Fit(returns, null, Month with { Links = links });
        Close.To(1.8 * Stock, Spread(model), 0.15);
        Close.To(1, model.Beta(Only(0), [.. Enumerable.Range(0, Assets).Select(i => i < 20 ? 0 : 1.0 / 12)]), 0.3);
    }

    [Fact]
    public void A_spread_that_is_negative_or_given_two_ways_is_refused()
    {
        Refuses(() => _ = new AssetLinks(new AssetLink("A", "B", 1) { SpreadVolatility = -1 }), "negative");
        Refuses(
            () => _ = new AssetLinks(
                new AssetLink("A", "B", 1) { SpreadVolatility = 0 },
                    new AssetLink("A", "C", 1) { SpreadVolatility = 1 }),
            "another spread");
    }

    [Fact]
    public void A_stock_that_appears_late_and_never_trades_has_its_peers_risk_and_stops_no_backtest()
    {
        _returns.SetColumn(0, Vector<double>.Build.Dense(Days, day => day < 200 ? double.NaN : 0));
        FactorModel model = Dense.Fit(_returns, null, Month);
        Assert.InRange(Math.Sqrt(model.AssetVariances[0]), Stock, 2 * Stock);
        Assert.True(model.IsInvertible && model.BasisOf(0).HasStopped);
        Assert.All([Month, FitOptions.Default], options => Assert.Equal(
            Assets - 1,
            Backtest.Run(Dense.Assets(_returns), null, new() { Window = 300, Fit = options }).Estimators[0].Assets));
    }

    [Fact]
    public void A_stock_under_a_cash_bid_is_followed_and_named()
    {
        _returns.SetColumn(1, _market);
        _returns.SetColumn(0, Days - 60, 60, Noise(0.0015).SubVector(0, 60));
        _returns[Days - 61, 0] = 0.35;
        FactorModel model = Dense.Fit(_returns, null, Month);
        Assert.InRange(Math.Sqrt(model.AssetVariances[0]), 0.003, 0.008);
        Close.AtMost(0.25, Math.Abs(model.Beta(Only(0), Only(1))));
        FitWarning warning = Assert.Single(model.Warnings, each => each.Kind == FitWarningKind.ChangedRisk);
        Assert.Equal("A0", warning.Asset);
        Assert.InRange(warning.FirstDay!.Value, Days - 60, Days - 57);
    }

    [Fact]
    public void A_stock_that_has_turned_wild_is_followed_but_one_jump_or_a_crisis_is_no_change()
    {
        Matrix<double> returns = _returns.MapIndexed((day, i, x) => i == 0 && day < Days - 30 ? x / 10 : x);
        returns[Days - 5, 1] = 1.5;
        FactorModel model = Dense.Fit(returns, null, Month);
        Close.To(Stock, Math.Sqrt(model.AssetVariances[0]), 0.35);
        Assert.Equal("A0", Assert.Single(model.Warnings, each => each.Kind == FitWarningKind.ChangedRisk).Asset);
        Assert.DoesNotContain(
            Dense.Fit(_returns.MapIndexed((day, _, x) => day < Days - 30 ? x : 5 * x), null, Month).Warnings,
            each => each.Kind == FitWarningKind.ChangedRisk);
    }

    private static double Spread(FactorModel model) => Math.Sqrt(model.Variance([0, 1], [1, -1]));

    private static double[] Only(int asset) => [.. Enumerable.Range(0, Assets).Select(i => i == asset ? 1.0 : 0)];

    private Vector<double> Noise(double size) => size * Dense.Vector(Draw.Vector(Days, _random));
}
