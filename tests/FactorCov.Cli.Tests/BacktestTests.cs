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
            ["factorcov", "strict", "sample", "ledoit-wolf", "qis", "dynamic"],
            estimators.EnumerateObject().Select(estimator => estimator.Name));
        Assert.All(expected.Estimators, record =>
        {
            JsonElement figures = estimators.GetProperty(record.Name);
            Assert.Equal(record.Volatility, figures.GetProperty("volatility").GetDouble(), 1e-10);
            Assert.Equal(record.Bias, figures.GetProperty("bias").GetDouble(), 1e-10);
            Assert.Equal(record.Alpha!.Bias, figures.GetProperty("alphaBias").GetDouble(), 1e-10);
            Assert.Equal(record.BiasByTenth[9], figures.GetProperty("biasByTenth")[9].GetDouble(), 1e-10);
            Assert.Equal(
                record.Signal!.WorstBias, figures.GetProperty("worstBias").GetProperty("signal").GetDouble(), 1e-10);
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

    [Fact]
    public void Breaches_are_given_for_every_portfolio_under_the_tail_that_was_asked_for()
    {
        BacktestOptions options = new()
        {
            Window = 200,
            Step = 90,
            Fit = new() { ForecastHorizon = 5 },
            Tail = LossTail.StudentT(4, level: 0.9),
            Weights = [new("A0007", 0.7), new("A0002", 0.5), new("A0011", -0.2)],
        };
        BacktestRecord expected =
            Backtest.Run(SampleFiles.Market.Returns, SampleFiles.Market.Factors, options).Estimators[0];

        JsonElement json =
            Succeed($"{Command} --forecast 5 --student-t 4 --level 0.9 --weights weights.csv --json").Json;

        JsonElement own = json.GetProperty("estimators").GetProperty("factorcov");
        Assert.Equal(4, json.GetProperty("degreesOfFreedom").GetDouble());
        Assert.Equal(expected.Signal!.Bias, own.GetProperty("signalBias").GetDouble(), 1e-10);
        Assert.Equal(["2022", "2023", "2024"], own.GetProperty("years").EnumerateObject().Select(year => year.Name));
        Assert.All(
            new Dictionary<string, PortfolioScore>
            {
                ["equalWeight"] = expected.EqualWeight,
                ["longShort"] = expected.LongShort,
                ["minimumVariance"] = expected.MinimumVariance,
                ["signal"] = expected.Signal,
                ["weights"] = expected.Weights!,
            },
            kind => Close.To(
                [kind.Value.Breaches, kind.Value.Kupiec, kind.Value.Christoffersen, kind.Value.HorizonBias!.Value],
                [
                    .. from key in "breaches kupiec christoffersen horizonBias".Split(' ')
                       select own.GetProperty(key).GetProperty(kind.Key).GetDouble(),
                ],
                1e-10));
    }

    [Theory]
    [InlineData("--window 200 --step 90")]
    [InlineData("--window 558 --step 1")]
    public void The_page_marks_each_breach_and_asks_for_nothing(string schedule)
    {
        File.Move("returns.csv", "a&b.csv");

        JsonElement own = Succeed($"backtest --returns a&b.csv {schedule} --level 0.7 --no-rivals --json --out a.html")
            .Json.GetProperty("estimators").GetProperty("factorcov");

        string page = File.ReadAllText("a.html");
        JsonElement breaches = own.GetProperty("breaches");
        int days = own.GetProperty("years").EnumerateObject().Sum(year => year.Value.GetProperty("days").GetInt32());
        double share =
            breaches.GetProperty("equalWeight").GetDouble() + breaches.GetProperty("minimumVariance").GetDouble();
        Assert.Equal(days * share, page.AsSpan().Count("<circle"), 1e-9);
        Assert.Equal(10, page.AsSpan().Count("class=\"plot\""));
        Assert.Contains("a&amp;b.csv", page);
        Assert.DoesNotMatch("<script|href=|src=|url\\(|NaN|Infinity", page);
    }

    [Theory]
    [InlineData("", "99%, 1 period, normal")]
    [InlineData("--forecast 1", "99%, 1 period, Student-t(5)")]
    public void The_tables_name_the_tail(string flags, string tail) =>
        Assert.Contains(tail, Succeed($"{Command} --no-rivals {flags}").Output);

    [Theory]
    [InlineData("--out returns.csv", "it is an input")]
    [InlineData("--start 2022-06-01", "The earliest start is 2023-12-08")]
    [InlineData("--window 600", "See --window and --step")]
    [InlineData("--step 0", "--step must be 1 or more")]
    public void Impossible_windows_are_refused(string flags, string message) =>
        Assert.Contains(message, Fail($"backtest --returns returns.csv {flags}"));
}
