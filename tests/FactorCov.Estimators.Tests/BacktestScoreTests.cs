using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace FactorCov.Estimators.Tests;

public class BacktestScoreTests
{
    private const int Assets = 12, Window = 60, Step = 10;

    private static readonly BacktestOptions Plan = new() { Window = Window, Step = Step, Rivals = false };
    private static readonly Dictionary<string, double> Own = new() { ["A3"] = 2, ["A1"] = -1, ["A7"] = 0.5 };

    [Theory]
    [InlineData(252, 60, 5)]
    [InlineData(52, 52, 4)]
    [InlineData(12, 12, 1)]
    [InlineData(1, 2, 1)]
    public void Signal_portfolios_are_the_inverse_times_centred_ranks(double periodsPerYear, int year, int month)
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + Step).Returns;
        returns[Window - 2, 4] = returns[Window - 2, 5] = returns[9, 6] = double.NaN;
        Matrix<double> window = returns.SubMatrix(0, Window, 0, Assets);
        Matrix<double> sigma = Dense.Fit(window, null).ToCovarianceMatrix();
        Func<double[], double>[] signals =
        [
            series => series[^year..^month].Where(double.IsFinite).Sum(),
            series => -series[^month..].Where(double.IsFinite).Sum(),
            series => -series.Where(double.IsFinite).PopulationStandardDeviation(),
        ];

        PortfolioScore score = Run(returns, Plan with { PeriodsPerYear = periodsPerYear }).Signal!;

        foreach ((Func<double[], double> signal, IReadOnlyList<HeldDay> days) in signals.Zip(score.Portfolios))
        {
            Vector<double> ranks = Dense.Vector(window.ToColumnArrays().Select(signal).Ranks());
            Vector<double> weights = sigma.Solve(ranks - ranks.Average()).Normalize(1);
            Close.To(
                [.. returns.SubMatrix(Window, Step, 0, Assets) * weights], [.. days.Select(day => day.Return)], 1e-9);
            Close.To(Math.Sqrt(weights * sigma * weights), days[0].Volatility, 1e-9);
        }
    }

    [Fact]
    public void Given_weights_are_held_through_holidays_and_summed_over_the_horizon()
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + (2 * Step)).Returns;
        returns[Window + 1, 1] = returns[Window + Step - 1, 3] = double.NaN;
        BacktestOptions options = Plan with { Fit = new() { ForecastHorizon = 4 }, Tail = LossTail.Normal(0.8) };
        List<double> daily = [], summed = [];
        for (int first = 0; first <= Step; first += Step)
        {
            FactorModel model = Dense.Fit(returns.SubMatrix(first, Window, 0, Assets), null, options.Fit);
            Vector<double> weights = Dense.Vector(model.BindWeights(Own));
            (double Outcome, double Variance)[] days =
            [
                .. from row in returns.EnumerateRows(first + Window, Step)
                   let present = weights.MapIndexed((asset, weight) => double.IsNaN(row[asset]) ? 0 : weight)
                   let outcome = present * row.Map(value => double.IsNaN(value) ? 0 : value)
                   select (outcome, present * model.ToCovarianceMatrix() * present),
            ];
            daily.AddRange(days.Select(day => day.Outcome / Math.Sqrt(day.Variance)));
            summed.AddRange(days[..8].Chunk(4).Select(
                block => block.Sum(day => day.Outcome) / Math.Sqrt(block.Sum(day => day.Variance))));
        }

        BacktestRecord record = Run(returns, options with { Weights = Own });

        Close.To(daily.StandardDeviation(), record.Weights!.Bias, 1e-9);
        Close.To(summed.StandardDeviation(), record.Weights.HorizonBias!.Value, 1e-9);
        Assert.Equal(daily.Count(z => z < Normal.InvCDF(0, 1, 0.2)) / 20.0, record.Weights.Breaches);
        Assert.Equal(Run(returns, options).Returns, record.Returns);
    }

    [Fact]
    public void Weights_that_are_all_held_raise_no_warning_whatever_their_order()
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + Step).Returns;
        returns[Window - 1, 0] = double.NaN;
        BacktestOptions options = Plan with { Weights = [new("A0", 0.1), new("A1", 0.2), new("A2", 0.3)] };

        Assert.DoesNotContain("given", string.Concat(Backtest.Run(Dense.Assets(returns), null, options).Warnings));
    }

    [Fact]
    public void A_link_counts_only_while_its_whole_basket_can_be_bought()
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + (2 * Step)).Returns;
        returns[Window - 1, 2] = double.NaN;
        FitOptions plain = new() { ForecastHorizon = 1 };
        FitOptions linked = plain with { Links = new([new("A0", "A1", 0.5), new("A0", "A2", 0.5)]) };

        IReadOnlyList<double> without = Run(returns, Plan with { Fit = plain }).Returns;
        IReadOnlyList<double> with = Run(returns, Plan with { Fit = linked }).Returns;

        Assert.Equal(without.Take(Step), with.Take(Step));
        Assert.NotEqual(without[Step], with[Step]);
        Fixture.Refuses(() => Run(returns, Plan with { Fit = plain with { Links = new([new("A0", "B", 1)]) } }), "'B'");
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void An_asset_is_not_held_before_it_has_the_minimum_history(int? horizon)
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + (2 * Step)).Returns;
        returns.SetSubMatrix(0, 3, Matrix<double>.Build.Dense(Window - 20, 1, double.NaN));

        BacktestResult result = Backtest.Run(
            Dense.Assets(returns), null, Plan with { Fit = new() { ForecastHorizon = horizon }, Weights = Own });

        Assert.Equal(Assets - 0.5, result.Estimators[0].Assets);
        Assert.Contains(result.Warnings, warning => warning.Contains("28.6% of the given", StringComparison.Ordinal));
        Assert.Equal(horizon is null ? null : 5, result.Tail.DegreesOfFreedom);
    }

    [Fact]
    public void A_start_holds_the_same_days_as_cutting_the_data_and_years_follow_the_calendar()
    {
        DateTime[] dates = [.. Enumerable.Range(0, 100).Select(day => new DateTime(2006, 10, 8).AddDays(day))];
        Panel returns = new(Fixture.Market(Assets, 100).Returns.ToColumnMajorArray(), Names(), dates);

        PortfolioScore score = Backtest.Run(returns, null, Plan with { Start = dates[77] }).Estimators[0].EqualWeight;

        Close.To(Backtest.Run(returns.Slice(17, 83), null, Plan).Estimators[0].EqualWeightBias, score.Bias, 1e-12);
        Assert.Equal([(2006, 8), (2007, 12)], score.Years.Select(year => (year.Year, year.Days)));
        Close.To(
            score.Portfolios[0].Skip(8).Select(day => day.Return / day.Volatility).StandardDeviation(),
            score.Years[1].Bias,
            1e-12);
        Fixture.Refuses(() => Backtest.Run(returns, null, Plan with { Start = dates[59] }), "start is 2006-12-07");
        Fixture.Refuses(() => Backtest.Run(returns, null, Plan with { Start = dates[95] }), "there are 5");

        static IEnumerable<string> Names() => Enumerable.Range('A', Assets).Select(letter => $"{(char)letter}");
    }

    [Theory]
    [InlineData("0000000000", 10, 0, 9, 0, 0, 0)]
    [InlineData("0011100100", 6, 4, 3, 2, 2, 2)]
    [InlineData("1010101000", 6, 4, 2, 3, 4, 0)]
    [InlineData("0000000001", 9, 1, 8, 1, 0, 0)]
    [InlineData("1111111111", 0, 10, 0, 0, 0, 9)]
    public void The_tests_of_breaches_are_the_textbook_likelihood_ratios(
        string breaches, int calm, int breached, int n00, int n01, int n10, int n11)
    {
        double coverage = 2 * (Best(calm, breached) - (calm * Math.Log(0.9)) - (breached * Math.Log(0.1)));
        double independence = 2 * (Best(n00, n01) + Best(n10, n11) - Best(n00 + n10, n01 + n11));

        BreachTests tests = BreachTests.Of([.. breaches.Select(day => new HeldDay(0, 0, 1, day == '1'))], 0.1);

        Close.To(1 - ChiSquared.CDF(1, Math.Max(0, coverage)), tests.Kupiec, 1e-7, scale: 1);
        Close.To(1 - ChiSquared.CDF(1, independence), tests.Independence, 1e-7, scale: 1);
        Close.To(1 - ChiSquared.CDF(2, Math.Max(0, coverage + independence)), tests.Both, 1e-7, scale: 1);

        static double Best(double no, double yes) =>
            Math.Log(Math.Pow(no / (no + yes), no) * Math.Pow(yes / (no + yes), yes));
    }

    [Fact]
    public void What_cannot_be_judged_is_null()
    {
        Matrix<double> returns = Fixture.Market(1, Window + Step).Returns;

        BacktestResult result =
            Backtest.Run(Dense.Assets(returns), null, Plan with { Fit = new() { ForecastHorizon = 11 } });

        Assert.Null(result.Estimators[0].Signal);
        Assert.Null(result.Estimators[0].Weights);
        Assert.Null(result.Estimators[0].EqualWeight.HorizonBias);
        Assert.Contains("no sum over that horizon", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Bad_weights_tails_and_starts_are_refused()
    {
        Matrix<double> returns = Fixture.Market(Assets, Window + Step).Returns;

        Fixture.Refuses(() => Run(returns, Plan with { Weights = [new("B", 1)] }), "'B'", "not in the returns");
        Fixture.Refuses(() => Run(returns, Plan with { Weights = [new("A1", 0), new("A1", 1)] }), "two weights");
        Fixture.Refuses(() => Run(returns, Plan with { Weights = [new("A1", double.NaN)] }), "'A1'", "finite");
        Fixture.Refuses(() => Run(returns, Plan with { Weights = [new("A1", 0)] }), "all zero");
        Fixture.Refuses(() => Run(returns, Plan with { Tail = LossTail.Normal(horizon: 10) }), "1 period, not 10");
        Fixture.Refuses(() => Run(returns, Plan with { Start = new DateTime(2007, 1, 1) }), "have dates");
    }

    private static BacktestRecord Run(Matrix<double> returns, BacktestOptions options) =>
        Backtest.Run(Dense.Assets(returns), null, options).Estimators[0];
}
