namespace FactorCov.Estimators.Tests;

/// <summary>Independent assets of 1% a day, so that every true bias is 1.</summary>
public class BacktestOutcomeTests
{
    private static readonly BacktestOptions Plan = new() { Window = 300, Step = 20, Rivals = false };

    private readonly Matrix<double> _returns = 0.01 * Draw.Matrix(900, 20, new Random(4));

    [Fact]
    public void Alphas_and_tenths_are_unbiased_where_risk_never_changes()
    {
        BacktestRecord record = Run(_returns).Estimators[0];
        Assert.Equal((8, 10), (record.Alpha!.Portfolios.Count, record.BiasByTenth.Count));
        Assert.All([record.Alpha.Bias, .. record.BiasByTenth], bias => Close.To(1, bias, 0.12));
    }

    [Fact]
    public void The_tenths_show_a_calm_asset_that_turns_wild()
    {
        Matrix<double> returns = _returns.MapIndexed((day, i, x) => i < 2 && day < 860 ? x / 5 : x);
        IReadOnlyList<double> tenths = Run(returns).Estimators[0].BiasByTenth;
        Close.AtLeast(1.3, tenths[0]);
        Assert.All(tenths.Skip(1), bias => Close.To(1, bias, 0.12));
    }

    [Fact]
    public void One_wild_window_is_the_worst_and_leaves_the_median_alone()
    {
        PortfolioScore score = Run(_returns.MapIndexed((day, _, x) => day >= 880 ? 5 * x : x)).Estimators[0].LongShort;
        Assert.Equal(880, score.WorstDay);
        Close.To(5, score.WorstBias, 0.15);
        Close.To(1, score.MedianBias, 0.05);
    }

    [Fact]
    public void Breaches_over_the_horizon_count_sums()
    {
        // A loss of 1.3 deviations a day is no breach on any day, but is one over twenty.
        BacktestOptions plan = Plan with { Window = 860, Fit = new() { ForecastHorizon = 20 } };
        Matrix<double> falling = _returns.MapIndexed((day, _, x) => day >= 860 ? -0.003 : x);
        PortfolioScore score = Run(falling, plan).Estimators[0].EqualWeight;
        Assert.Equal((0, 1), (score.Breaches, score.HorizonBreaches));
        Assert.Null(Run(_returns).Estimators[0].EqualWeight.HorizonBreaches);
    }

    [Fact]
    public void A_bad_tick_is_counted_and_is_no_outcome()
    {
        Matrix<double> corrupt = _returns.Clone();
        (corrupt[890, 3], corrupt[891, 3]) = (99, -0.99);
        (_returns[890, 3], _returns[891, 3]) = (double.NaN, double.NaN);
        BacktestResult result = Run(corrupt);
        Assert.Equal(2, result.BadTicks);
        Assert.Equal(Run(_returns).Estimators[0].Returns, result.Estimators[0].Returns);
        Assert.Contains(result.Warnings, warning => warning.Contains("Bad ticks", StringComparison.Ordinal));
    }

    [Fact]
    public void A_holiday_for_most_on_a_windows_last_day_loses_no_asset()
    {
        Matrix<double> returns = _returns.MapIndexed((day, i, x) => day == 299 && i > 1 ? double.NaN : x);
        Assert.Equal(20, Run(returns).Estimators[0].Assets);
    }

    [Fact]
    public void An_asset_that_takes_the_inverse_away_is_left_out()
    {
        Matrix<double> factor = _returns.SubMatrix(0, 900, 0, 1);
        _returns.SetColumn(1, 2 * factor.Column(0));
        BacktestResult result = Backtest.Run(Dense.Assets(_returns), Dense.Factors(factor), Plan);
        Assert.Equal(19, result.Estimators[0].Assets);
    }

    private static BacktestResult Run(Matrix<double> returns, BacktestOptions? plan = null) =>
        Backtest.Run(Dense.Assets(returns), null, plan ?? Plan);
}
