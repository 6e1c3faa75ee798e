using FactorCov.Data;

namespace FactorCov.Estimators.Tests;

public sealed class NamedRiskTests
{
    private static readonly SimulatedMarket Market = SimulatedMarket.Stocks(assets: 96, days: 500);
    private static readonly FactorModel Model = FactorModel.Fit(Market.Returns, Market.Factors);
    private static readonly double[] Weights = Draw.Vector(96, new Random(1));

    [Fact]
    public void An_asset_with_no_label_or_number_is_counted_and_reported()
    {
        Exposures exposures = new Exposures(["OIL01", "OIL02", "TEC01"])
            .WithLabels("sector", ["Energy", " ", "Technology"])
            .WithNumbers("size", [2, 3, double.NaN]);
        double[] totals = new double[4];
        double[] held = Model.BindWeights([new("OIL01", 1), new("OIL02", 10), new("TEC01", 100), new("UTL01", 1000)]);

        Model.NamedExposures(exposures, held, totals);

        Assert.Equal(["sector=Energy", "sector=Technology", "sector=(none)", "size"], exposures.Names);
        Assert.Equal([1, 100, 1010, 32], totals);
        Assert.Equal(
            [
                "2 assets have no 'sector', and count as 'sector=(none)': 'OIL02', 'UTL01'.",
                "1 asset has no 'size', and counts as 0: 'UTL01'.",
            ],
            exposures.FindGaps(["OIL01", "OIL02", "UTL01"]).Select(gap => gap.ToString()));
    }

    [Fact]
    public void Bad_exposures_are_refused_by_name()
    {
        Exposures two = new Exposures(["A", "B"]).WithLabels("sector", ["x", "y"]);

        Fixture.Refuses(() => _ = new Exposures(["A", "A"]), "'A'", "twice");
        Fixture.Refuses(() => two.WithNumbers("size", [1]), "'size'", "1 entries for 2");
        Fixture.Refuses(() => two.WithNumbers("size", [1, double.PositiveInfinity]), "'B'");
        Fixture.Refuses(() => two.WithNumbers("sector", [1, 2]), "'sector' already");
        Fixture.Refuses(() => two.WithNumbers("sector=x", [1, 2]), "'sector=x'", "twice");
    }

    [Theory]
    [InlineData(1e12)]
    [InlineData(1e-12)]
    public void The_unit_of_a_number_changes_no_contribution(double unit)
    {
        double[] size = Draw.Vector(96, new Random(2));
        Exposures labels = Market.Exposures.WithLabels("country", size.Select((_, asset) => $"c{asset % 3}"));

        Close.To(
            Split(Model, labels.WithNumbers("size", size), Weights),
            Split(Model, labels.WithNumbers("size", [.. size.Select(value => unit * value)]), Weights),
            1e-10);
    }

    [Fact]
    public void With_a_label_for_each_asset_the_contributions_are_the_assets_own()
    {
        Exposures own = new Exposures(Model.Assets).WithLabels("name", Model.Assets.Select((_, i) => $"{i:D2}"));
        double[] components = new double[96];
        Model.ComponentRisk(Weights, components);

        Close.To([.. components, 0], Split(Model, own, Weights), 1e-12);
    }

    [Fact]
    public void An_asset_with_no_residual_is_the_pure_portfolio_of_its_label()
    {
        FactorModel model = FactorModel.FromParts(new ModelParts
        {
            Assets = ["index", "stock", "cash"],
            Factors = ["Market"],
            Loadings = [[1.0], [1.5], [0.0]],
            FactorCovariance = [[1e-4]],
            ResidualVariances = [0, 4e-4, 0],
        });
        Exposures exposures = new Exposures(["index", "stock"]).WithLabels("class", ["equity", "equity"]);

        // The stock's volatility is 0.025, and its covariance with the index 1.5e-4.
        Close.To([1.5e-4 / 0.025, 0], Split(model, exposures, [0, 1, 5]), 1e-7);
        Assert.Equal([0, 0], Split(model, exposures, [0, 0, 5]));
    }

    [Fact]
    public void Latent_factors_are_described_by_the_sectors_that_made_them()
    {
        FactorProfile first = Model.DescribeFactor(Model.ObservedFactors, Market.Exposures, count: 3);
        (string asset, double loading) = first.Assets[0];
        int index = Model.IndexOf(asset);

        Assert.Equal("sector=Energy", first.Labels[0].Key);
        Assert.All(first.Assets, each => Assert.StartsWith("OIL", each.Key));
        Close.To(Model.Loadings(Model.ObservedFactors)[index] / Math.Sqrt(Model.AssetVariances[index]), loading, 1e-2);
        Assert.Empty(Model.DescribeFactor(0).Labels);
    }

    [Fact]
    public void Named_risk_stress_and_replay_allocate_nothing()
    {
        Exposures exposures = Market.Exposures.WithLabels("all", Model.Assets.Select(_ => "one"));
        double[] parts = new double[exposures.Names.Count], moves = new double[96];
        int[] estimated = new int[96];
        Shock[] shocks = [new(ShockTarget.Factor, "Market", -0.1), new(ShockTarget.Exposure, "sector=Energy", 0.1)];
        Panel days = Market.Factors.Slice(0, 3);

        Assert.Equal(0, Allocations.OnThisThread(() =>
        {
            Model.NamedExposures(exposures, Weights, parts);
            Model.SplitVolatility(exposures, Weights, parts);
            Model.ComponentRiskByLabel(exposures, Weights, parts);
            Model.Stress(shocks, StressKind.Correlated, moves, exposures);
            Model.Stress(shocks, StressKind.Isolated, moves, exposures);
            Model.Replay(days, null, moves, estimated);
        }));
    }

    [MarketDataFact]
    public void Technology_against_energy_is_mostly_named_and_those_two_lead()
    {
        FactorModel model = FactorModel.Fit(Fixture.Prices("us_2016_2019_prices.csv.gz").Returns);
        Exposures sectors = ExposuresFile.Read(TestEnvironment.MarketFile("us_2016_2019_groups.csv"), ["sector"]);
        (int technology, int energy) = (sectors.IndexOf("sector=Technology"), sectors.IndexOf("sector=Energy"));
        double[] longs = [.. model.Assets.Select(asset => sectors.ValueOf(asset, technology))];
        double[] shorts = [.. model.Assets.Select(asset => sectors.ValueOf(asset, energy))];
        double[] weights = [.. longs.Zip(shorts, (x, y) => (x / longs.Sum()) - (y / shorts.Sum()))];

        double[] parts = Split(model, sectors, weights);

        Close.AtLeast(0.5, (parts[technology] + parts[energy]) / model.Volatility(weights));
    }

    private static double[] Split(FactorModel model, Exposures exposures, double[] weights)
    {
        double[] parts = new double[exposures.Names.Count];
        model.SplitVolatility(exposures, weights, parts);
        return parts;
    }
}
