using static FactorCov.Estimators.Tests.Fixture;
using static FactorCov.Estimators.Tests.OrderOutcomes;

namespace FactorCov.Estimators.Tests;

public class OrderTests
{
    private readonly FactorModel _model = Model();
    private readonly Book _book;
    private readonly AssetHandle _first, _second;

    public OrderTests()
    {
        _book = new Book(_model);
        _book.SetLimits(new BookLimits());
        (_first, _second) = (_book.HandleOf("A0"), _book.HandleOf("A1"));
    }

    [Fact]
    public void Bids_and_offers_do_not_cancel()
    {
        LossTail tail = _model.Tail();
        double limit = tail.ValueAtRisk(Math.Sqrt(_book.VarianceAfter(_first, 2.000001e6)));
        _book.SetLimits(new() { ValueAtRisk = limit, Tail = tail });
        int[] accepted = [.. Enumerable.Range(0, 40)
            .Where(order => _book.PlaceOrder(order, _first, order % 2 == 0 ? 1e6 : -1e6).IsAccepted)];
        Assert.Equal([0, 1, 2, 3], accepted);
        Assert.Equal((0, 0), (_book.FillOrder(0, 1e6), _book.FillOrder(2, 1e6)));
        Close.AtMost(limit, tail.ValueAtRisk(_book.Volatility));
    }

    [Fact]
    public void The_answer_names_the_limit_with_the_least_room_and_that_room_passes()
    {
        Exposures exposures = new Exposures(["A0", "A1"]).WithLabels("sector", ["X", "Y"]).WithNumbers("size", [-2, 0]);
        _book.Fill([_first, _second], [10, -30]);
        _book.RecordOrder(1, _first, 5);
        _book.RecordOrder(2, _first, -100);
        _book.RecordOrder(3, _second, 8);
        void Binds(BookLimits limits, OrderVerdict verdict, double largest, int exposure = -1)
        {
            _book.SetLimits(limits);
            OrderDecision decision = _book.CheckOrder(_first, 1e300);
            Assert.Equal((verdict, largest, exposure), (decision.Verdict, decision.Largest, decision.Exposure));
            Assert.True(_book.CheckOrder(_first, largest).IsAccepted);
            Assert.False(_book.CheckOrder(_first, (largest * 1.000001) + 1e-9).IsAccepted);
        }

        BookLimits limits = new() { OrderSize = 500 };
        Binds(limits, OrderVerdict.OverOrderSize, 500);
        Binds(limits = limits with { Position = 400 }, OrderVerdict.OverPosition, 400 - 15);
        Binds(limits = limits with { Gross = 300 }, OrderVerdict.OverGross, 300 - 30 - 15);
        Binds(limits = limits with { Gross = 1 }, OrderVerdict.OverGross, 90 - 15);
        Binds(limits = limits with { Net = 50 }, OrderVerdict.OverNet, 50 - 15 + 22);
        _book.SetExposures(exposures, new ExposureLimit("size", -100, 0));
        Binds(limits, OrderVerdict.OverExposure, 50 - 15, exposures.IndexOf("size"));
        _book.SetPositionLimit(_first, -1, 20);
        Binds(limits, OrderVerdict.OverPosition, 5);
        _book.SetPositionLimit(_first, -1, 2);
        Binds(limits, OrderVerdict.OverPosition, 0);
    }

    [Fact]
    public void A_book_over_every_limit_can_close_its_position_but_only_once()
    {
        _book.Fill(_first, 0.3);
        _book.SetLimits(
            new() { ValueAtRisk = 0, Tail = _model.Tail(), Gross = 0, Net = 0, Position = 0, OrderSize = 0 });
        Assert.False(_book.PlaceOrder(1, _first, 1e-9).IsAccepted);
        Assert.True(_book.PlaceOrder(1, _first, -0.1).IsAccepted);
        Assert.True(_book.PlaceOrder(2, _first, -0.2).IsAccepted);
        Assert.Equal(0, _book.PlaceOrder(3, _first, -0.1).Largest);
    }

    [Fact]
    public void An_order_is_filled_in_parts_amended_and_cancelled()
    {
        _book.SetLimits(new() { Position = 100, OrderSize = 70 });
        _book.PlaceOrder(7, _first, -60);
        Assert.Equal((-20, -40), (_book.FillOrder(7, -40), _book.PositionOf(_first)));
        OrderDecision refusal = _book.AmendOrder(7, -65);
        Assert.Equal((OrderVerdict.OverPosition, -60), (refusal.Verdict, refusal.Largest));
        Assert.Equal(-20, OrdersOf(_book)[0].Remaining);
        Assert.True(_book.AmendOrder(7, -60).IsAccepted);
        Assert.Equal(0, _book.CheckOrder(_first, -1).Largest);
        Assert.Equal((true, false), (_book.CancelOrder(7), _book.CancelOrder(7)));
        Assert.Equal(_book.Variance, _book.WorstVariance);

        _book.PlaceOrder(7, _second, 50);
        Assert.Equal(OrderVerdict.OverOrderSize, _book.AmendOrder(7, 71).Verdict);
        Assert.Equal((0, 51), (_book.FillOrder(7, 51), _book.PositionOf(_second)));
        _book.PlaceOrder(8, _second, 0.1 + 0.2);
        Assert.Equal(0, _book.FillOrder(8, 0.3));
        Assert.Empty(OrdersOf(_book));
    }

    [Fact]
    public void Bad_input_is_named_and_changes_nothing()
    {
        _book.PlaceOrder(1, _first, 5);
        _book.HandleOf("NEW");
        double worst = _book.WorstVariance;
        Refuses(() => _book.PlaceOrder(2, _first, double.NaN), "'A0'", "NaN");
        Refuses(() => _book.PlaceOrder(2, _first, 0), "'A0'", "for 0");
        Refuses(() => _book.PlaceOrder(1, _second, 1), "Order 1 is working already");
        Refuses(() => _book.PlaceOrder(2, default, 1), "empty");
        Refuses(() => _book.CheckOrder(new Book(_model).HandleOf("A0"), 1), "another book");
        Refuses(() => _book.RecordOrder(2, _first, 1e200), "too large");
        Refuses(() => _book.RecordOrder(2, _book.HandleOf("NEW"), 1), "AssumeRisk");
        Refuses(() => _book.FillOrder(2, 1), "no working order 2");
        Refuses(() => _book.FillOrder(1, -1), "is a buy");
        Refuses(() => _book.FillOrder(1, 1e300), "too large");
        Refuses(() => _book.AmendOrder(1, double.NaN), "NaN");
        Refuses(() => _book.SetLimits(new() { Gross = double.NaN }), "Gross");
        Refuses(() => _book.SetLimits(new() { ValueAtRisk = 1 }), "Tail");
        Refuses(() => _book.SetPositionLimit(_first, double.NaN, 1), "'A0'");
        Refuses<InvalidOperationException>(() => _book.SetToSum(), "working orders");
        Assert.Equal(OrderVerdict.UnknownRisk, _book.PlaceOrder(2, _book.HandleOf("NEW"), 1).Verdict);
        Assert.False(default(OrderDecision).IsAccepted);
        Assert.Equal((worst, 0, 5), (_book.WorstVariance, _book.Variance, Assert.Single(OrdersOf(_book)).Remaining));
    }

    [Fact]
    public void Orders_survive_a_restart_and_the_limits_must_be_given_again()
    {
        AssetHandle listing = _book.HandleOf("NEW");
        _book.AssumeRisk(listing, 0.05, 0.3);
        _book.Fill(_first, 10);
        _book.PlaceOrder(long.MinValue, _second, -7);
        _book.PlaceOrder(4, listing, 20);
        _book.FillOrder(4, 5);
        using MemoryStream stream = new();
        _book.Save(stream);
        stream.Position = 0;
        Book loaded = Book.Load(stream, _model);

        Assert.Equal(
            [(long.MinValue, "A1", -7), (4, "NEW", 15)],
            OrdersOf(loaded).Select(order => (order.Id, order.Asset.Name, order.Remaining)).Order());
        Close.To(_book.WorstVariance, loaded.WorstVariance, 1e-10);
        Assert.Equal(AssetStatus.Trading, loaded.StatusOf(loaded.HandleOf("NEW")));
        Refuses<InvalidOperationException>(() => loaded.PlaceOrder(5, loaded.HandleOf("A0"), 1), "SetLimits");
    }

    [Fact]
    public void A_book_answers_for_its_own_risk_whatever_newer_models_there_are()
    {
        Exposures sectors = new Exposures(_model.Assets)
            .WithLabels("sector", _model.Assets.Select((_, i) => $"S{i % 3}"))
            .WithNumbers("size", Draw.Vector(30, new(1)));
        _book.SetExposures(sectors);
        _book.Fill([0, 7, 29], [3, -1, 2]);
        (AssetHandle[] assets, double[] parts, double[] expected) = (new AssetHandle[3], new double[3], new double[30]);
        (double[] named, double[] own) = (new double[sectors.Names.Count], new double[sectors.Names.Count]);
        Assert.Equal((3, 3), (_book.ComponentRisk([], []), _book.ComponentRisk(assets, parts)));
        _model.ComponentRisk(_book.Positions, expected);
        Close.To(assets.Select(asset => expected[_model.IndexOf(asset.Name)]).ToArray(), parts, 1e-12);
        Close.To(_model.ComponentRiskByLabel(sectors, _book.Positions, named), _book.ComponentRiskByLabel(own), 1e-12);
        Close.To(named, own, 1e-12);
        Close.To(_model.SplitVolatility(sectors, _book.Positions, named).Named, _book.SplitVolatility(own).Named, 1e-9);
        Close.To(named, own, 1e-9);

        FactorModel newer = Dense.Fit(Market(assets: 20).Returns, null);
        Assert.True(_book.ModelId == _model.Id && _book.ModelId != newer.Id);
        _book.CarryTo(newer);
        _book.ComponentRisk(assets, parts);
        Assert.Equal((newer.Id, "A29"), (_book.ModelId, assets[2].Name));
        Close.To(_book.Volatility, parts.Sum(), 1e-12);
        Close.To(_book.ComponentRiskByLabel(own), own.Sum(), 1e-12);
    }

    [Fact]
    public void No_order_allocates()
    {
        Book firm = new(_model);
        firm.SetLimits(new() { ValueAtRisk = 1, Tail = _model.Tail() });
        _book.Join(firm);
        _book.SetExposures(new Exposures(["A0"]).WithLabels("sector", ["X"]));
        _model.Declare("A1", AssetStatus.Halted);
        (AssetHandle[] assets, double[] parts) = (new AssetHandle[2], new double[2]);
        WorkingOrder[] orders = new WorkingOrder[2];
        Assert.Equal(0, Allocations.OnThisThread(() =>
        {
            _book.PlaceOrder(1, _first, 0.01);
            _ = (_book.PlaceOrder(2, _first, -1e9), _book.CheckOrder(_second, 1), _book.AmendOrder(1, 0.02));
            _ = (_book.FillOrder(1, 1e-6), firm.CarryTo(_model), firm.WorstVariance, _book.CopyOrdersTo(orders));
            _ = (_book.ComponentRisk(assets, parts), _book.SplitVolatility(parts), _book.CancelOrder(1));
        }));
    }
}
