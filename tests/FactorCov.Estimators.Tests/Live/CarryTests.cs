using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class CarryTests
{
    private static readonly SimulatedMarket Simulated = SimulatedMarket.Sectors(assets: 60, days: 250);
    private static readonly FactorModel Whole = Without(), Lacking = Without("A0003");

    private readonly Book _book = new(Whole);
    private readonly AssetHandle _gone, _kept;

    public CarryTests() => (_gone, _kept) = (_book.HandleOf("A0003"), _book.HandleOf("A0004"));

    [Fact]
    public void A_handle_follows_its_asset_and_a_stale_one_is_an_error()
    {
        _book.MoveTo(Lacking);
        Assert.Equal(Lacking.AssetVariances[3], _book.VarianceAfter(_kept, 1));
        Assert.Equal((AssetCoverage.None, AssetCoverage.Modelled), (_book.CoverageOf(_gone), _book.CoverageOf(_kept)));
        Refuses(() => _book.VarianceAfter(_gone, 1), "'A0003' is not in the book's model");
        Refuses(() => _book.Fill([_kept, _gone], [1, 1]), "'A0003'");
        Refuses(() => new Book(Whole).Fill(_kept, 1), "'A0004' is from another book");
        Refuses(() => _book.Fill(default(AssetHandle), 1), "empty");
        _book.MoveTo(Whole);
        Assert.Equal((Whole.AssetVariances[3], _gone), (_book.VarianceAfter(_gone, 1), _book.HandleOf("A0003")));
    }

    [Fact]
    public void A_held_asset_that_leaves_keeps_its_risk_until_it_is_closed()
    {
        _book.Fill(_gone, 1e6);
        double alone = _book.Variance;
        Refuses(() => _book.MoveTo(Lacking), "holds 'A0003'", "CarryTo");
        FactorModel factorless =
            FactorModel.Fit(Simulated.Returns.Subset(["A0001"]), null, new() { LatentFactors = 0 });
        foreach (FactorModel model in (FactorModel[])[Lacking, factorless, Without("A0003", "A0009"), Lacking])
        {
            Assert.Equal(1, _book.CarryTo(model));
            Close.To(alone, _book.Variance, 1e-13);
        }

        Assert.Equal([_gone], _book.Carried.ToArray());
        Assert.Equal((AssetCoverage.Carried, 1e6), (_book.CoverageOf(_gone), _book.PositionOf(_gone)));
        Assert.Equal(Lacking.Assets, _book.Assets);
        Assert.Equal(new double[59], _book.Positions);
        Refuses(() => _book.Fill(59, 1), "Index 59");

        _book.Fill(_kept, 5e5);
        (double single, double basket) = (_book.VarianceAfter(_gone, -1e6), _book.VarianceAfter([_gone], [-1e6]));
        _book.Fill(_gone, -1e6);
        Assert.All([single, basket, _book.Variance], x => Close.To(Lacking.Variance(_book.Positions), x, 1e-12));
        Assert.Equal((0, AssetCoverage.None), (_book.CarryTo(Lacking), _book.CoverageOf(_gone)));
    }

    [Fact]
    public void A_carried_asset_still_moves_with_the_market()
    {
        _book.Fill([.. Enumerable.Range(0, 60)], [.. Enumerable.Repeat(1.0, 60)]);
        double Slope() => _book.VarianceAfter(_gone, 1) - _book.VarianceAfter(_gone, -1);
        double before = Slope();
        _book.CarryTo(Lacking);
        Close.To(before, Slope(), 0.1);
    }

    [Fact]
    public void An_asset_that_the_model_never_had_needs_a_risk_from_the_caller()
    {
        AssetHandle listing = _book.HandleOf("NEW");
        Refuses(() => _book.SetPosition(listing, 100), "AssumeRisk");
        Refuses(() => _book.AssumeRisk(listing, double.NaN, 0), "'NEW'");
        Refuses(() => _book.AssumeRisk(listing, 0.05, 1.5), "'NEW'");
        Refuses(() => _book.AssumeRisk(_kept, 0.05, 0), "is in the model");
        _book.AssumeRisk(listing, volatility: 0.05, marketCorrelation: 0.4);
        _book.SetPosition(listing, 100);
        _book.CarryTo(Lacking);
        Close.To(5, _book.Volatility, 1e-13);
    }

    [Fact]
    public void A_silent_asset_does_not_fade_to_its_peers()
    {
        _book.Fill(_gone, 1);

        // A halted asset follows the model, which a correction may change, for as long as its own history lasts.
        foreach (double scale in (double[])[3, 0.9])
        {
            FactorModel halted = Scaled(scale, new RiskBasis { Returns = 200, HasStopped = true });
            Assert.Equal((0, AssetCoverage.Stopped), (_book.CarryTo(halted), _book.CoverageOf(_gone)));
            Close.To(halted.AssetVariances[3], _book.Variance, 1e-13);
        }

        double last = _book.Variance;
        FactorModel fading = Scaled(0.5, new RiskBasis { Returns = 2, PeerShare = 0.5, HasStopped = true });
        FactorModel faded = Scaled(0.1, new RiskBasis { Returns = 0, PeerShare = 1, HasStopped = true });
        foreach (FactorModel model in (FactorModel[])[fading, faded, faded])
        {
            Assert.Equal((1, AssetCoverage.Carried), (_book.CarryTo(model), _book.CoverageOf(_gone)));
            Close.To(last, _book.Variance, 1e-13);
        }

        Book stranger = new(faded);
        Assert.Equal(AssetCoverage.Stopped, stranger.CoverageOf(stranger.HandleOf("A0003")));
        Assert.Equal((0, AssetCoverage.Modelled), (_book.CarryTo(Whole), _book.CoverageOf(_gone)));
    }

    [Fact]
    public void A_firm_is_the_sum_of_its_desks_on_whatever_models()
    {
        Book other = new(Lacking), firm = new(Lacking);
        firm.Fill(20, 1e9);
        _book.Fill([_gone, _kept, _book.HandleOf("A0007")], [10, 0.1 + 0.2, 4]);
        other.Fill([other.HandleOf("A0004"), other.HandleOf("A0007")], [-0.3, 2]);
        firm.SetToSum(_book, other);
        Refuses(() => firm.SetToSum(_book, firm), "its own desks");

        _book.Fill([_kept, _book.HandleOf("A0007")], [-0.3, 2]);
        _book.CarryTo(Lacking);
        Assert.Equal(_book.Positions, firm.Positions);
        Assert.Equal((0, 10), (firm.PositionOf(firm.HandleOf("A0004")), firm.PositionOf(firm.Carried[0])));
        Close.To(_book.Variance, firm.Variance, 1e-13);
    }

    [Fact]
    public void Nothing_on_the_order_path_allocates()
    {
        Book firm = new(Whole);
        _book.SetExposures(new Exposures(["A0003"]).WithLabels("sector", ["Banks"]));
        _book.Fill(_gone, 5);
        (AssetHandle[] assets, double[] amounts) = ([_gone, _kept], [0.01, -0.02]);
        Assert.All<Action>(
            [
                () => _book.CarryTo(Lacking),
                () => _ = (_book.HandleOf("A0009"), _book.CoverageOf(_gone), _book.Reduces(_gone, -1)),
                () => _ = (_book.VarianceAfter(_gone, 1), _book.VarianceAfter(assets, amounts)),
                () => _ = (_book.BreachAfter(_gone, 1), _book.BreachAfter(assets, amounts)),
                () => _book.Fill(assets, amounts),
                () => _book.Fill([_kept, _kept], [1e30, -1e30]),
                () => _book.SetPosition(_kept, _book.PositionOf(_kept) + 1),
                () => _book.MarkToMarket(assets, amounts),
                () => firm.SetToSum(_book, _book),
            ],
            call => Assert.Equal(0, Allocations.OnThisThread(call)));
    }

    [Fact]
    public void The_first_asset_to_be_carried_allocates_nothing() => Assert.Equal(0, Allocations.Least(3, () =>
    {
        Book book = new(Whole);
        book.Fill(3, 1);
        book.CarryTo(Whole);
        return Allocations.During(() => book.CarryTo(Lacking));
    }));

    private static FactorModel Scaled(double scale, RiskBasis basis)
    {
        double[] values = [.. Enumerable.Range(0, 60)
            .SelectMany(asset => Simulated.Returns.Series(asset).ToArray().Select(x => asset == 3 ? scale * x : x))];
        FactorModel model = FactorModel.Fit(new Panel(values, Simulated.Returns.Names));
        model.State.Bases[3] = basis;
        return model;
    }

    private static FactorModel Without(params string[] assets) =>
        FactorModel.Fit(Simulated.Returns.Subset(Simulated.Returns.Names.Except(assets)), Simulated.Factors);
}
