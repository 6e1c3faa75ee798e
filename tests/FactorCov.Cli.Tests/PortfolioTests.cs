using System.Text.Json;

namespace FactorCov.Cli.Tests;

public sealed class PortfolioTests : ModelTest
{
    private const string Risk = "risk model.fcov --weights weights.csv";

    [Fact]
    public void A_riskless_benchmark_has_a_tracking_error_but_no_beta()
    {
        File.WriteAllText("benchmark.csv", "A0001,0");

        Outcome risk = Succeed($"{Risk} --benchmark benchmark.csv --json");

        Assert.Equal(risk.Number("volatility"), risk.Number("trackingError"), 1e-15);
        Assert.Contains("\"beta\": null", risk.Output);
    }

    [Fact]
    public void Risk_agrees_with_the_exported_matrix()
    {
        double[] sigma = Succeed("export model.fcov covariance").Cells;
        (int Asset, double Weight)[] held = [(7, 0.7), (2, 0.5), (11, -0.2)], benchmark = [(2, 0.5), (3, 0.5)];
        double Covariance((int Asset, double Weight)[] left, (int Asset, double Weight)[] right) =>
            left.Sum(x => right.Sum(y => x.Weight * y.Weight * sigma[(x.Asset * SampleFiles.Assets) + y.Asset]));
        double variance = Covariance(held, held), volatility = Math.Sqrt(variance);
        double shared = Covariance(held, benchmark), other = Covariance(benchmark, benchmark);

        Outcome risk = Succeed($"{Risk} --benchmark benchmark.csv --json");

        JsonElement contributions = risk.Json.GetProperty("contributions");
        Assert.Equal(variance, risk.Number("variance"), 1e-15);
        Assert.Equal(volatility, risk.Number("volatility"), 1e-13);
        Assert.Equal(2.3263478740 * volatility, risk.Number("valueAtRisk"), 1e-10);
        Assert.Equal(2.6652142203 * volatility, risk.Number("expectedShortfall"), 1e-10);
        Assert.Equal(Math.Sqrt(variance + other - (2 * shared)), risk.Number("trackingError"), 1e-13);
        Assert.Equal(shared / other, risk.Number("beta"), 1e-12);
        Assert.Equal(Covariance([held[0]], held) / volatility, contributions.GetProperty("A0007").GetDouble(), 1e-13);
        Assert.Equal(volatility, Sum(contributions), 1e-13);
        Assert.Equal(variance, Sum(risk.Json.GetProperty("factorVariances")) + risk.Number("residualVariance"), 1e-15);
    }

    [Fact]
    public void Level_horizon_and_distribution_set_the_losses()
    {
        Outcome risk = Succeed($"{Risk} --level 0.95 --horizon 4 --student-t 5 --json");

        // The 95% point of Student's t with 5 degrees of freedom, whose variance is 5/3.
        Assert.Equal(2 * 2.0150483733 * Math.Sqrt(0.6), risk.Number("valueAtRisk") / risk.Number("volatility"), 1e-8);
    }

    [Fact]
    public void A_portfolio_of_cash_has_zero_risk_and_no_NaN()
    {
        FitWithCash();
        File.WriteAllText("weights.csv", "cash,1\n");

        Assert.Equal(0, Succeed($"{Risk} --json").Number("expectedShortfall"));
        Assert.DoesNotContain("NaN", Succeed(Risk).Output);
        Assert.Contains("'cash'", Succeed("minvar model.fcov").Errors);
    }

    [Fact]
    public void The_format_flags_apply_to_weights()
    {
        FitNames("Ж", "b");
        File.WriteAllBytes("weights.csv", [0xC6, .. ";1,500\n"u8]);

        Outcome risk = Succeed($"{Risk} --encoding windows-1251 --decimal-mark comma --json");

        Assert.Equal(2.25 * FactorModel.Load("model.fcov").AssetVariances[0], risk.Number("variance"), 1e-15);
    }

    [Theory]
    [InlineData("A0001,0.5\nZZZ,0.5", "", "weights.csv: Asset 'ZZZ' is not in the model")]
    [InlineData("A0001,0.5\nA0001,0.5", "", "A0001")]
    [InlineData("A0001,1", "--level 99", "--level")]
    [InlineData("A0001,1", "--horizon 0", "--horizon")]
    [InlineData("A0001,1", "--student-t 2", "--student-t")]
    public void Bad_weights_and_tails_are_refused(string weights, string flags, string message)
    {
        File.WriteAllText("weights.csv", weights);

        Assert.Contains(message, Fail($"{Risk} {flags}"));
    }

    [Theory]
    [InlineData("", double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData("--long-only", 0, double.PositiveInfinity)]
    [InlineData("--max-weight 0.1", double.NegativeInfinity, 0.1)]
    [InlineData("--long-only --max-weight 0.1", 0, 0.1)]
    public void Minvar_keeps_to_the_limits_that_were_asked_for(string flags, double least, double most)
    {
        double[] expected = new double[SampleFiles.Assets];
        Model.MinimumVariance(least, most, expected);

        Outcome outcome = Succeed($"minvar model.fcov {flags}");

        Assert.Equal("asset,weight", outcome.Lines[0]);
        AssertClose(expected, outcome.Cells);
    }

    [Fact]
    public void Limits_that_cannot_be_met_are_refused() =>
        Assert.Contains("--max-weight", Fail("minvar model.fcov --max-weight 0.01"));

    private static double Sum(JsonElement byName) => byName.EnumerateObject().Sum(entry => entry.Value.GetDouble());
}
