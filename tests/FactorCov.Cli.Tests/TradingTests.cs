using System.Text.Json;
using FactorCov.Data;

namespace FactorCov.Cli.Tests;

public sealed class TradingTests : ModelTest
{
    private const string Optimize = "optimize model.fcov";
    private const string Hedge = "hedge model.fcov --weights weights.csv";

    public TradingTests() => File.WriteAllText("alpha.csv", "asset,alpha\nA0001,0.002\nA0004,-0.001\nA0009,0.003\n");

    [Fact]
    public void Optimize_gives_the_answer_of_the_library_as_json_and_as_weights_for_risk()
    {
        const string Line = $"{Optimize} --alpha alpha.csv --risk-aversion 50 --benchmark benchmark.csv --holdings "
            + "weights.csv --cost 0.0002 --net 1 --min-weight -0.1 --max-weight 0.4 --exposures exposures.csv "
            + "--max-exposure 0.6 --max-gross 1.3 --max-turnover 1.5 --max-volatility 0.009";
        RebalanceResult expected = Model.Rebalance(new()
        {
            ExpectedReturns = Read("alpha.csv"),
            RiskAversion = 50,
            Benchmark = Read("benchmark.csv"),
            Holdings = Read("weights.csv"),
            Cost = 0.0002,
            Net = 1,
            MinimumWeight = -0.1,
            MaximumWeight = 0.4,
            Exposures = ExposuresFile.Read("exposures.csv"),
            MaximumExposure = 0.6,
            MaximumGross = 1.3,
            MaximumTurnover = 1.5,
            MaximumVolatility = 0.009,
        });

        Outcome json = Succeed($"{Line} --json --out target.csv"), csv = Succeed(Line);

        AssertClose(expected.Weights.ToArray(), Values(json, "weights").Values);
        AssertClose(expected.Weights.ToArray(), csv.Cells);
        AssertClose(
            [expected.Objective, expected.Volatility, expected.Turnover],
            [json.Number("objective"), json.Number("volatility"), json.Number("turnover")]);
        Assert.Equal(expected.Binding.Count, json.Json.GetProperty("binding").GetArrayLength());
        Assert.Contains("binding (shadow price): ", csv.Errors);
        AssertClose(
            [expected.Volatility],
            [Succeed("risk model.fcov --weights target.csv --benchmark benchmark.csv --json").Number("trackingError")]);
    }

    [Fact]
    public void A_desks_flags_and_files_reach_the_library()
    {
        File.WriteAllText("bounds.csv", "asset,borrow\nA0004,0.0003\n");
        File.WriteAllText("active.csv", "asset,minimum,maximum\nA0009,,0.02\n");
        File.WriteAllText("groups.csv", "asset,pair,one\nA0001,1,0\nA0005,1,0\nA0003,0,1\n");
        File.WriteAllText("limits.csv", "pair,-0.01,0.03\n");
        double[] Except(string asset, double value, double others) =>
            [.. Model.Assets.Select(name => name == asset ? value : others)];
        RebalanceResult expected = Model.Rebalance(new()
        {
            ExpectedReturns = Read("alpha.csv"),
            Benchmark = Read("benchmark.csv"),
            Cost = 0.001,
            HoldingPeriod = 20,
            BorrowFees = Except("A0004", 0.0003, 0),
            MinimumNet = 0.9,
            MaximumNet = 0.95,
            MaximumActiveWeight = 0.3,
            MaximumActiveWeights = Except("A0009", 0.02, 0.3),
            Exposures = ExposuresFile.Read("groups.csv"),
            MaximumActiveExposure = 0.001,
            ActiveLimits = [new("pair", -0.01, 0.03)],
        });

        Outcome outcome = Succeed(
            $"{Optimize} --alpha alpha.csv --benchmark benchmark.csv --cost 0.001 --holding-period 20 --min-net 0.9 "
            + "--max-net 0.95 --bounds bounds.csv --max-active-weight 0.3 --active-bounds active.csv --exposures "
            + "groups.csv --max-active-exposure 0.001 --active-limits limits.csv --json");

        AssertClose(expected.Weights.ToArray(), Values(outcome, "weights").Values);
        AssertClose([expected.Objective], [outcome.Number("objective")]);
    }

    [Theory]
    [InlineData("--soften gross")]
    [InlineData("--soften turnover gross")]
    [InlineData("--soften gross,turnover")]
    [InlineData("--soften Gross --soften volatility")]
    public void A_soft_limit_gives_way_and_is_reported(string flags)
    {
        Outcome outcome = Succeed($"{Optimize} --net 1 --max-gross 0.75 {flags} --json");

        JsonElement breach = Assert.Single(outcome.Json.GetProperty("breaches").EnumerateArray());
        Assert.Equal("maximum-gross", breach.GetProperty("kind").GetString());
        AssertClose([0.25, 1], [breach.GetProperty("breach").GetDouble(), outcome.Number("gross")]);
        Assert.Contains("do not hold: gross at most 0.75, missed by 0.25.", outcome.Errors);
    }

    [Fact]
    public void Cash_is_held_to_meet_a_ceiling_on_risk_but_is_no_minimum_variance_portfolio()
    {
        Refit(["CASH", "A", "B", "C"], (day, asset) => asset == 0 ? 0 : SampleFiles.Market.Returns[day, asset]);
        File.WriteAllText("alpha.csv", "asset,alpha\nA,0.001\n");

        Outcome held = Succeed(
            $"{Optimize} --alpha alpha.csv --net 1 --min-weight 0 --risk-aversion 0 --max-volatility 0.002 --json");
        Outcome minvar = Succeed("minvar model.fcov");

        double stock = FactorModel.Load("model.fcov").Volatility([0, 1, 0, 0]);
        AssertClose([1 - (0.002 / stock)], [Values(held, "weights")["CASH"]]);
        Assert.Contains("Taken as cash, which can be held and spent: 'CASH'.", held.Errors);
        AssertClose([0, 1], [minvar.Cells[0], minvar.Cells.Sum()]);
        Assert.Contains("cash would be the whole portfolio: 'CASH'.", minvar.Errors);
    }

    [Fact]
    public void A_hedge_says_what_each_instrument_gains_and_warns_of_a_large_trade_for_nothing()
    {
        double[] noise = Draw.Vector(SampleFiles.Market.Returns.Days, new Random(4));
        Refit(["A", "B", "BILLS", "C", "D"], (day, asset) => asset switch
        {
            1 => SampleFiles.Market.Returns[day, 0] + (0.003 * SampleFiles.Market.Returns[day, 1] / 0.02),
            2 => 3e-4 * noise[day],
            _ => SampleFiles.Market.Returns[day, asset],
        });
        File.WriteAllText("weights.csv", "asset,weight\nA,1000000\nC,300000\n");

        Outcome both = Succeed($"{Hedge} --with B,BILLS --json"), one = Succeed($"{Hedge} --with B --json");

        Close.To(one.Number("volatility") - both.Number("volatility"), Values(both, "gains")["BILLS"], 1e-6);
        Assert.Contains("in 'BILLS' gains next to nothing", both.Errors);
        Assert.DoesNotContain("in 'B' gains", both.Errors);
    }

    [Fact]
    public void Files_of_bounds_and_limits_override_the_flags()
    {
        File.WriteAllText("bounds.csv", "Ticker,Min,Max,Cost\nA0001,,inf,\nA0002,5%,5%,\nA0009,,,1\n");
        File.WriteAllText("groups.csv", "asset,pair\nA0004,1\nA0005,1\n");
        File.WriteAllText("limits.csv", "pair,0.15,0.15\n");

        Dictionary<string, double> weights = Values(
            Succeed($"{Optimize} --alpha alpha.csv --min-weight 0 --max-weight 0.1 --bounds bounds.csv --json "
                + "--exposures groups.csv --max-exposure 0.01 --limits limits.csv"),
            "weights");

        Assert.True(weights["A0001"] > 0.1);
        Assert.Equal((0.05, 0), (weights["A0002"], weights["A0009"]));
        AssertClose([0.15], [weights["A0004"] + weights["A0005"]]);
    }

    [Theory]
    [InlineData("--net 1 --max-gross 0.5", "These limits cannot all hold: net 1; gross at most 0.5.")]
    [InlineData("--alpha alpha.csv --risk-aversion 0", "unbounded")]
    [InlineData("--cost -1", "--cost takes a number of at least 0")]
    [InlineData("--max-volatility 0", "--max-volatility takes a positive number")]
    [InlineData("--max-exposure 1", "need --exposures")]
    [InlineData("--max-active-weight 0.1", "--max-active-weight needs --benchmark")]
    [InlineData("--benchmark benchmark.csv --max-active-exposure 0.1", "need --exposures")]
    [InlineData("--soften turnover net", "--soften takes exposures|turnover|gross|volatility, not 'net'")]
    [InlineData("--holding-period 0", "--holding-period takes a positive number")]
    [InlineData("--min-net 1 --max-gross 0.5 --soften turnover", "hold: net at least 1; gross at most 0.5.")]
    [InlineData("--alpha - --holdings -", "Only one of the files")]
    [InlineData("--holdings weights.csv --out weights.csv", "it is an input")]
    public void Optimize_says_why_there_is_no_answer(string flags, string message) =>
        Assert.Contains(message, Fail($"{Optimize} {flags}"));

    [Theory]
    [InlineData("--bounds", "asset,minimum,maximun\nA0001,0,1\n", "'maximun' is not known")]
    [InlineData("--bounds", "asset,minimum,maximum\nA0001,2,1\n", "above the maximum")]
    [InlineData("--bounds", "asset,maximum\nA0001,1\nA0001,2\n", "duplicate")]
    [InlineData("--bounds", "asset,maximum\nNOPE,1\n", "'NOPE' is not in the model")]
    [InlineData("--bounds", "asset,cost\nA0001,-1\n", "the cost is negative")]
    [InlineData("--bounds", "asset,borrow\nA0001,-1\n", "the fee is negative")]
    [InlineData("--benchmark benchmark.csv --active-bounds", "asset,borrow\nA0001,1\n", "belong in --bounds")]
    [InlineData("--exposures exposures.csv --limits", "exposure,maximum\nsector=Nope,1\n", "no exposure 'sector=Nope'")]
    public void A_limit_that_would_go_unenforced_is_an_error(string flag, string text, string message)
    {
        File.WriteAllText("file.csv", text);

        Assert.Contains(message, Fail($"{Optimize} {flag} file.csv"));
    }

    [Theory]
    [InlineData("--with A0001,A0003", "A0001 A0003")]
    [InlineData("--with A0001,A0007 --best 1", "A0007")]
    [InlineData("--best 99", "A0002 A0007 A0011")]
    public void A_hedge_leaves_the_risk_that_it_reports(string flags, string assets)
    {
        Outcome hedge = Succeed($"{Hedge} {flags} --json --out hedged.csv");

        Assert.Superset(assets.Split(' ').ToHashSet(), Values(hedge, "trades").Keys.ToHashSet());
        AssertClose([Model.Volatility(Read("weights.csv"))], [hedge.Number("volatilityBefore")]);
        Close.To(Model.Volatility(Read("hedged.csv")), hedge.Number("volatility"), 1e-14, scale: 1);
    }

    [Fact]
    public void Hedge_finds_names_with_commas_and_refuses_what_it_cannot_find()
    {
        Assert.Contains("--with A,B,C or --best N", Fail(Hedge));
        Assert.Contains("'NOPE' is not in the model", Fail($"{Hedge} --with A0001,NOPE"));
        FitNames("A0007", "A0002", "A0011", "Birch, Inc.");

        Outcome hedge = Succeed($"{Hedge} --json --with", "Birch, Inc., A0002");

        Assert.Equal(["Birch, Inc.", "A0002"], Values(hedge, "trades").Keys);
    }

    [Theory]
    [InlineData("minvar model.fcov")]
    [InlineData("minvar model.fcov --long-only")]
    [InlineData($"{Optimize} --net 1 --bounds bounds.csv")]
    public void Nothing_that_is_delisted_frozen_or_constant_is_bought(string line)
    {
        // Each of the three looks calmer than any of the stocks, so an optimiser would want it.
        string[] names = ["gone", "frozen", "flat", "A", "B", "C", "D"];
        Refit(names, (day, asset) => (asset, day) switch
        {
            (0, >= 200) => double.NaN,
            (1, >= 200) or (2, _) => 0,
            _ => (asset < 3 ? 0.2 : 1) * SampleFiles.Market.Returns[day, asset],
        });

        File.WriteAllText("bounds.csv", "asset,minimum,maximum\nflat,0,0\n");

        Outcome outcome = Succeed(line);

        Assert.Equal([0, 0, 0], outcome.Cells[..3]);
        AssertClose([1], [outcome.Cells.Sum()]);
        Assert.Contains("trading has stopped or the price is frozen: 'gone', 'frozen'.", outcome.Errors);
        Assert.Matches("cash.*: 'flat'", outcome.Errors);
    }

    private static double[] Read(string path) => Model.BindWeights(WeightsFile.Read(path));

    private static Dictionary<string, double> Values(Outcome outcome, string key) =>
        outcome.Json.GetProperty(key).Deserialize<Dictionary<string, double>>()!;
}
