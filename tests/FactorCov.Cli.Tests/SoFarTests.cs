namespace FactorCov.Cli.Tests;

public sealed class SoFarTests : ModelTest
{
    private const string Risk = "risk model.fcov --weights weights.csv --so-far morning.csv";

    private static string Fall => string.Concat(Model.Assets.Skip(2).Select(asset => $"{asset},-4%\n"));

    [Theory]
    [InlineData("asset,return\n")]
    [InlineData("")]
    [InlineData("asset,return\nA0001,\nUNLISTED,0.5\n")]
    public void Every_figure_is_that_of_the_scaled_model(string top)
    {
        File.WriteAllText("morning.csv", top + Fall);
        File.WriteAllText("orders.csv", "asset,amount\nA0007,1");
        DaySoFar day = Model.MeasureDay([.. Model.Assets.Select((_, k) => k < 2 ? double.NaN : -0.04)], 0.2);
        FactorModel scaled = Model.ScaleTo(day);

        Outcome risk = Succeed($"{Risk} --elapsed 0.2 --orders orders.csv --json");

        Assert.True(day.MarketScale > 2);
        Assert.Equal(scaled.Variance([7, 2, 11], [0.7, 0.5, -0.2]), risk.Number("variance"), 1e-15);
        Assert.Equal(Math.Sqrt(scaled.Variance([7, 2, 11], [1.7, 0.5, -0.2])), risk.Number("worstVolatility"), 1e-9);
        Assert.Equal(top.Contains("UNLISTED", StringComparison.Ordinal), risk.Errors.Contains("passed over"));
        Assert.Contains("28 quotes", Succeed($"{Risk} --elapsed 0.2").Output);
        Succeed("report model.fcov --weights weights.csv --so-far morning.csv --elapsed 0.2 --out page.html");
        Assert.Contains("Day so far", File.ReadAllText("page.html"));
    }

    [Fact]
    public void With_no_time_passed_the_figures_are_last_nights()
    {
        File.WriteAllText("morning.csv", Fall);

        Assert.Equal(
            Succeed("risk model.fcov --weights weights.csv --json").Number("volatility"),
            Succeed($"{Risk} --elapsed 0 --json").Number("volatility"));
    }

    [Fact]
    public void Returns_in_percent_with_no_sign_are_warned_of()
    {
        File.WriteAllText("morning.csv", Fall.Replace("4%", "0.8", StringComparison.Ordinal));

        Assert.Contains("times their usual size", Succeed($"{Risk} --elapsed 0.2").Errors);
    }

    [Theory]
    [InlineData("A0001,0.01", "", "go together")]
    [InlineData("A0001,0.01", " --elapsed 20", "--elapsed")]
    [InlineData("TYPO,0.01", " --elapsed 0.2", "'TYPO'")]
    [InlineData("A0001,0.01\nA0001,0.02", " --elapsed 0.2", "duplicate")]
    [InlineData("asset,price\nA0001,101", " --elapsed 0.2", "'return'")]
    [InlineData("asset,return %\nA0001,1.2", " --elapsed 0.2", "1.2%")]
    public void A_morning_that_cannot_be_read_is_refused(string file, string flags, string cause)
    {
        File.WriteAllText("morning.csv", file);

        Assert.Contains(cause, Fail(Risk + flags));
    }

    [Fact]
    public void A_backtest_judges_it_from_opening_prices()
    {
        const string Line = "backtest --prices prices.csv --opens opens.csv --window 400 --step 50 --no-rivals";
        Panel returns = FactorCov.Data.MarketData.FromPrices("prices.csv").Returns;
        double Gap(int day, int asset) => 0.5 * SampleFiles.Market.Returns[day / 2, asset];
        double Close(int day, int asset) => SampleFiles.Market.Returns.Series(asset)[..day].ToArray()
            .Aggregate(100.0, (price, change) => price * (1 + change));

        // The first asset's opens have missed a split.
        File.WriteAllText("opens.csv", SampleFiles.Table(
            returns.Names, (day, asset) => Close(day, asset) * (1 + Gap(day, asset)) * (asset == 0 ? 2 : 1)));
        double[] gaps =
        [
            .. from asset in Enumerable.Range(0, returns.Count)
               from day in Enumerable.Range(1, returns.Days)
               select asset == 0 ? double.NaN : Gap(day, asset),
        ];
        BacktestOptions options = new() { Window = 400, Step = 50, Rivals = false, Opens = new(gaps, returns.Names) };
        MorningScore expected = Backtest.Run(returns, null, options).Estimators[0].EqualWeight.Morning!;

        Outcome outcome = Succeed($"{Line} --json");

        double wild =
            (double)System.Text.Json.Nodes.JsonNode.Parse(outcome.Output)!["soFar"]!["wildBias"]!["equalWeight"]!;
        Assert.Equal(expected.WildBias, wild, 1e-9);
        Assert.Contains("is not adjusted like", outcome.Errors);
        Assert.Contains("The day so far, at 150 opens", Succeed(Line).Output);
        Assert.Contains("--prices", Fail("backtest --returns returns.csv --opens opens.csv"));
        Assert.Contains("--opens", Fail("backtest --prices prices.csv --elapsed 0.5"));
    }
}
