using System.Text.Json;

namespace FactorCov.Cli.Tests;

public sealed class BacktestTests : ToolTest
{
    private const string Command = "backtest --returns returns.csv --factors factors.csv --window 200 --step 90";

    [Fact]
    public void Every_estimator_has_the_librarys_figures()
    {
        BacktestOptions options =
            new() { Window = 200, Step = 90, PeriodsPerYear = 365, Fit = new() { HalfLife = 50 } };
        BacktestResult expected = Backtest.Run(SampleFiles.Market.Returns, SampleFiles.Market.Factors, options);

        Outcome outcome = Succeed($"{Command} --half-life 50 --periods-per-year 365 --json");

        JsonElement estimators = outcome.Json.GetProperty("estimators");
        Assert.Equal(
            ["factorcov", "strict", "sample", "ledoit-wolf", "qis"],
            estimators.EnumerateObject().Select(estimator => estimator.Name));
        Assert.All(expected.Estimators, record =>
        {
            JsonElement figures = estimators.GetProperty(record.Name);
            Assert.Equal(record.Volatility, figures.GetProperty("volatility").GetDouble(), 1e-10);
            Assert.Equal(record.Bias, figures.GetProperty("bias").GetDouble(), 1e-10);
        });
        Assert.Contains("Backtest: 100%", outcome.Errors);
    }

    [Fact]
    public void The_rivals_can_be_skipped_and_piped_tables_are_plain()
    {
        string table = Succeed($"{Command} --no-rivals").Output;

        Assert.Matches(@"\n  factorcov +\d+\.\d\d% ", table);
        Assert.DoesNotContain("qis", table);
        Assert.True(System.Text.Ascii.IsValid(table));
    }

    [Theory]
    [InlineData("--window 600", "See --window and --step")]
    [InlineData("--step 0", "--step must be 1 or more")]
    public void Impossible_windows_are_refused(string flags, string message) =>
        Assert.Contains(message, Fail($"backtest --returns returns.csv {flags}"));
}
