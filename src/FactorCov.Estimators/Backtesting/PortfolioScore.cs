namespace FactorCov;

/// <summary>
/// How well an estimator predicted the risk of one kind of portfolio. Where a kind has several portfolios, biases and
/// shares pool them. Their breaches fall on the same days, so each is tested alone, and the median p-value is given.
/// </summary>
public sealed class PortfolioScore
{
    internal PortfolioScore(IReadOnlyList<IReadOnlyList<HeldDay>> portfolios, IReadOnlyList<YearScore> years) =>
        (Portfolios, Years) = (portfolios, years);

    /// <summary>Each portfolio's days, oldest first, but for those on which none of its assets had a return.</summary>
    public IReadOnlyList<IReadOnlyList<HeldDay>> Portfolios { get; }

    /// <summary>The standard deviation of returns over their predicted volatility. 1 is a true forecast.</summary>
    public double Bias { get; internal init; }

    /// <summary>The median over the steps of the root mean square of returns over their predicted volatility.</summary>
    public double MedianBias { get; internal init; }

    /// <summary>The largest such figure of any step.</summary>
    public double WorstBias { get; internal init; }

    /// <summary>The first day of that step: its place in the returns, from 0.</summary>
    public int WorstDay { get; internal init; }

    /// <summary>
    /// The bias of returns summed over <see cref="FitOptions.ForecastHorizon"/> days within a step. Null unless that is
    /// above 1 and there are two such sums.
    /// </summary>
    public double? HorizonBias { get; internal init; }

    /// <summary>The share of those sums whose loss exceeded the value at risk over the horizon.</summary>
    public double? HorizonBreaches { get; internal init; }

    /// <summary>The share of days on which the loss exceeded the value at risk. 1 - level is right.</summary>
    public double Breaches { get; internal init; }

    /// <summary>The p-value of Kupiec's test. It is small if there are too many breaches, or too few.</summary>
    public double Kupiec { get; internal init; }

    /// <summary>The p-value of Christoffersen's test of independence. It is small if breaches come in runs.</summary>
    public double Christoffersen { get; internal init; }

    /// <summary>The p-value of both at once: Christoffersen's test of conditional coverage.</summary>
    public double ConditionalCoverage { get; internal init; }

    /// <summary>
    /// The same portfolios from open to open. Null for the rivals, and with fewer than 20 days of
    /// <see cref="BacktestOptions.Opens"/>.
    /// </summary>
    public MorningScore? Morning { get; internal init; }

    /// <summary>Each year that has at least two held days, oldest first.</summary>
    public IReadOnlyList<YearScore> Years { get; }
}

/// <summary>One day of one portfolio.</summary>
/// <param name="Day">Its place in the returns, from 0.</param>
/// <param name="Return">What the portfolio returned.</param>
/// <param name="Volatility">What the estimator had predicted, for one period.</param>
/// <param name="IsBreach">Whether the loss exceeded the value at risk.</param>
public readonly record struct HeldDay(int Day, double Return, double Volatility, bool IsBreach);

/// <summary>One year of a <see cref="PortfolioScore"/>.</summary>
public sealed class YearScore
{
    internal YearScore(int year, int days, double bias, double breaches) =>
        (Year, Days, Bias, Breaches) = (year, days, bias, breaches);

    /// <summary>The calendar year. Undated returns count years from 1, starting on the first held day.</summary>
    public int Year { get; }

    /// <summary>The days that were held in it.</summary>
    public int Days { get; }

    /// <inheritdoc cref="PortfolioScore.Bias"/>
    public double Bias { get; }

    /// <inheritdoc cref="PortfolioScore.Breaches"/>
    public double Breaches { get; }
}
