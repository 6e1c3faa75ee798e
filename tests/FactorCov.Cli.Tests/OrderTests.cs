namespace FactorCov.Cli.Tests;

public sealed class OrderTests : ModelTest
{
    private const string Risk = "risk model.fcov --weights weights.csv --orders orders.csv";

    [Theory]
    [InlineData("asset,amount\nA0007,0.4\nA0007,-0.4\nA0001,-2\nA0003,0")]
    [InlineData("A0007,0.4\nA0007,-0.4\nA0001,-2")]
    [InlineData("Notional;Ticker\n0,4;A0007\n-0,4;A0007\n-2;A0001")]
    public void The_worst_case_covers_every_subset_of_the_orders(string file)
    {
        File.WriteAllText("orders.csv", file);
        double worst = ((double[])[0.3, 1.1])
            .SelectMany(_ => (double[])[0, -2], (held, sold) => Model.Variance([7, 2, 11, 1], [held, 0.5, -0.2, sold]))
            .Max(Math.Sqrt);

        Outcome risk = Succeed($"{Risk} --horizon 10 --json");

        Assert.InRange(risk.Number("worstVolatility") / worst, 1, 1.1);
        Assert.Equal(
            risk.Number("valueAtRisk") / risk.Number("volatility"),
            risk.Number("worstValueAtRisk") / risk.Number("worstVolatility"),
            1e-12);
        Assert.Contains("3 working orders", Succeed(Risk).Output);
        Succeed("report model.fcov --weights weights.csv --orders orders.csv --out page.html");
        Assert.Contains("Worst value at risk", File.ReadAllText("page.html"));
    }

    [Fact]
    public void With_no_orders_the_worst_case_is_the_portfolio()
    {
        File.WriteAllText("orders.csv", "asset,amount\n");

        Outcome risk = Succeed($"{Risk} --json");

        Assert.Equal(risk.Number("volatility"), risk.Number("worstVolatility"), 1e-15);
        Assert.DoesNotContain("worst", Succeed("risk model.fcov --weights weights.csv --json").Output);
    }

    [Theory]
    [InlineData("asset,amount\nTYPO,1", "'TYPO' is not in the model")]
    [InlineData("asset,amount\nA0001,", "missing")]
    [InlineData("asset,amount,side\nA0001,5,sell", "'side'")]
    [InlineData("asset,shares\nA0001,5", "'amount'")]
    public void Orders_that_cannot_be_counted_are_refused(string file, string cause)
    {
        File.WriteAllText("orders.csv", file);

        Assert.Contains(cause, Fail(Risk));
    }
}
