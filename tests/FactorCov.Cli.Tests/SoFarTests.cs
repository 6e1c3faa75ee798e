namespace FactorCov.Cli.Tests;

public sealed class SoFarTests : ModelTest
{
    private const string Risk = "risk model.fcov --weights weights.csv --so-far morning.csv";

    private static string Fall => string.Concat(Model.Assets.Skip(2).Select(asset => $"{asset},-4%\n"));

    [Theory]
    [InlineData("asset,return\n")]
    [InlineData("")]
    [InlineData("asset,return\nUNLISTED,0.5\n")]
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
    [InlineData("A0001,0.01", " --elapsed 20", "from 0 to 1")]
    [InlineData("TYPO,0.01", " --elapsed 0.2", "'TYPO'")]
    [InlineData("A0001,0.01\nA0001,0.02", " --elapsed 0.2", "duplicate")]
    public void A_morning_that_cannot_be_read_is_refused(string file, string flags, string cause)
    {
        File.WriteAllText("morning.csv", file);

        Assert.Contains(cause, Fail(Risk + flags));
    }
}
