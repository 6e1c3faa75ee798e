using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public sealed class StatusTests : IDisposable
{
    private const int Window = 60;

    private static readonly Panel Returns = SimulatedMarket.Sectors(assets: 24, days: 200).Returns;

    private RollingEstimator _estimator = new(Returns.Names, [], Window, new() { ForecastHorizon = 1 });
    private int _today;

    public StatusTests() => Pass(Window);

    public void Dispose() => _estimator.Dispose();

    [Fact]
    public void A_halt_holds_at_once_and_lasts_through_refits_and_a_restart()
    {
        Book book = Open();
        AssetHandle asset = book.HandleOf("A0003");
        book.Fill(asset, 10);
        Assert.True(book.CheckOrder(asset, 1).IsAccepted);
        _estimator.Declare("A0003", AssetStatus.Halted);
        Assert.Equal((OrderVerdict.Halted, 0), Answer(book.CheckOrder(asset, 1)));
        Assert.True(book.PlaceOrder(1, asset, -4).IsAccepted);
        Assert.Equal((OrderVerdict.Halted, -6), Answer(book.CheckOrder(asset, -7)));
        AllAgree("A0003", AssetStatus.Halted);
        Pass(1);
        Restart();
        AllAgree("A0003", AssetStatus.Halted);
        _estimator.Declare("A0003", null);
        AllAgree("A0003", AssetStatus.Trading);
        Refuses(() => _estimator.Declare("TYPO", AssetStatus.Halted), "'TYPO'");
        Refuses(() => _estimator.Declare("A0003", (AssetStatus)7), "'A0003'");
    }

    [Fact]
    public void A_market_that_reopens_after_a_long_holiday_trades_as_soon_as_that_is_declared()
    {
        Pass(12, double.NaN);
        AllAgree("A0003", AssetStatus.Halted);
        _estimator.Declare("A0003", AssetStatus.Trading);
        AllAgree("A0003", AssetStatus.Trading);
    }

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(0, 1)]
    [InlineData(0, null)]
    public void A_suspension_that_outlasts_the_window_is_still_one(double quoted, int? horizon)
    {
        _estimator.Options = new() { ForecastHorizon = horizon };
        Pass(Window + 10, quoted);
        AllAgree("A0003", AssetStatus.Halted);
        Restart();
        AllAgree("A0003", AssetStatus.Halted);
    }

    [Fact]
    public void A_new_listing_trades_from_its_first_morning()
    {
        _estimator.AddAsset("NEW");
        _estimator.Refit();
        AllAgree("NEW", AssetStatus.Trading);
        Restart();
        AllAgree("NEW", AssetStatus.Trading);
    }

    [Fact]
    public void A_price_that_never_moved_is_cash()
    {
        _estimator.AddAsset("USD", new double[Window]);
        _estimator.Refit();
        AllAgree("USD", AssetStatus.Cash);
    }

    [Fact]
    public void Declared_cash_leaves_the_gross_and_the_net_at_once_and_keeps_its_risk()
    {
        Book book = Open();
        book.SetLimits(new() { Gross = 100, Net = 100 });
        (AssetHandle bills, AssetHandle stock) = (book.HandleOf("A0003"), book.HandleOf("A0004"));
        book.Fill(bills, 90);
        double variance = book.Variance;
        Assert.Equal(10, book.CheckOrder(stock, 500).Largest);
        _estimator.Declare("A0003", AssetStatus.Cash);
        Assert.Equal((100, 500), (book.CheckOrder(stock, 500).Largest, book.CheckOrder(bills, 500).Largest));
        _estimator.Declare("A0003", null);
        Assert.Equal((10, variance), (book.CheckOrder(stock, 500).Largest, book.Variance));
    }

    [Fact]
    public void An_asset_that_was_declared_to_trade_stops_when_it_is_retired()
    {
        Book book = Open();
        book.Fill(book.HandleOf("A0003"), 1);
        _estimator.Declare("A0003", AssetStatus.Trading);
        _estimator.RetireAsset("A0003");
        _estimator.Refit();
        using ModelLease lease = _estimator.Acquire();
        book.CarryTo(lease.Model);
        Assert.Equal(OrderVerdict.Halted, book.CheckOrder(book.HandleOf("A0003"), 1).Verdict);
    }

    private static (OrderVerdict, double) Answer(OrderDecision decision) => (decision.Verdict, decision.Largest);

    /// <summary>The model, its saved copy, a book that holds none of the asset, hedges and the optimiser.</summary>
    private void AllAgree(string name, AssetStatus status)
    {
        using ModelLease lease = _estimator.Acquire();
        using MemoryStream stream = new();
        lease.Model.Save(stream);
        stream.Position = 0;
        (Book book, int index) = (Open(), lease.Model.IndexOf(name));
        AssetHandle asset = book.HandleOf(name);
        Assert.Equal(
            [status, status, status],
            [lease.Model.StatusOf(index), FactorModel.Load(stream).StatusOf(index), book.StatusOf(asset)]);
        Assert.Equal(status != AssetStatus.Halted, book.CheckOrder(asset, 1).IsAccepted);
        Assert.Equal(status != AssetStatus.Halted, book.CoverageOf(asset) == AssetCoverage.Modelled);

        double[] held = [.. lease.Model.Assets.Select((_, other) => other == 0 ? 1.0 : 0)];
        double[] floors = [.. lease.Model.Assets.Select(other => other == name ? 0.01 : 0)];
        Assert.Equal(
            status == AssetStatus.Trading ? 1 : 0,
            lease.Model.BestHedge(held, [index], new int[1], new double[1]).Count);
        if (lease.Model.IsInvertible)
        {
            RebalanceResult result = lease.Model.Rebalance(new RebalanceProblem { MinimumWeights = floors });
            bool isBought = result.Status == RebalanceStatus.Optimal && result.Weights[index] > 0.0099;
            Assert.Equal(status != AssetStatus.Halted, isBought);
        }
    }

    private Book Open()
    {
        using ModelLease lease = _estimator.Acquire();
        Book book = new(lease.Model);
        book.SetLimits(new BookLimits());
        return book;
    }

    private void Pass(int days, double? third = null)
    {
        for (int day = 0; day < days; day++)
        {
            double[] returns = Returns.Row(_today++);
            returns[3] = third ?? returns[3];
            _estimator.Push(returns, []);
        }

        _estimator.Refit();
    }

    private void Restart()
    {
        using MemoryStream stream = new();
        _estimator.Save(stream);
        _estimator.Dispose();
        stream.Position = 0;
        _estimator = RollingEstimator.Load(stream, _estimator.Options);
        _estimator.Refit();
    }
}
