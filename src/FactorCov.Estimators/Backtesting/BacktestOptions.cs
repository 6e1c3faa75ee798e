namespace FactorCov;

/// <summary>How to run a backtest. Each value is checked when it is set.</summary>
public sealed record BacktestOptions
{
    /// <summary>The days that each fit sees. The default is 504.</summary>
    public int Window { get; init => field = Option.Require(value, value >= 3, "3 or more"); } = 504;

    /// <summary>The days for which each portfolio is held. The default is 21.</summary>
    public int Step { get; init => field = Option.Require(value, value >= 1, "1 or more"); } = 21;

    /// <summary>The days in a year, for annualising, the signals and the dynamic rival. The default is 252.</summary>
    public double PeriodsPerYear
    {
        get;
        init => field = Option.Require(value, value > 0 && double.IsFinite(value), "positive");
    } = 252;

    /// <summary>
    /// The options of the <c>factorcov</c> estimator. The rivals take only the threads and back end from them.
    /// </summary>
    public FitOptions Fit
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Fit));
    } = FitOptions.Default;

    /// <summary>Whether to run the rivals too. The default is true; they take most of the time.</summary>
    public bool Rivals { get; init; } = true;

    /// <summary>
    /// Whether the rivals include <c>dynamic</c>, after the others. The default, null, includes it if
    /// <see cref="Fit"/> asks for a forecast.
    /// </summary>
    public bool? DynamicRival { get; init; }

    /// <summary>
    /// The first date to hold; earlier days are only fitted on. The default, null, is the day after the first window.
    /// </summary>
    public DateTime? Start { get; init; }

    /// <summary>A portfolio of your own to judge too, by asset name. It is held at these weights every day.</summary>
    public IReadOnlyCollection<KeyValuePair<string, double>>? Weights { get; init; }

    /// <summary>
    /// The value at risk of every estimator, over one period. The default, null, is <see cref="FitOptions.Tail"/>.
    /// </summary>
    public LossTail? Tail
    {
        get;
        init
        {
            Option.Require(value?.Horizon, value is null or { Horizon: 1 }, "over 1 period");
            field = value;
        }
    }

    /// <summary>
    /// Each asset's return from the last close to the open, with the days and assets of the returns, and NaN where
    /// there is no quote. With these the day so far is judged too, in <see cref="PortfolioScore.Morning"/>. Only a
    /// <see cref="Step"/> of 1 gives every morning last night's model.
    /// </summary>
    public Panel? Opens { get; init; }

    /// <summary>The share of a day's variance that has passed at the open. The default, 0.2, suits US stocks.</summary>
    public double Elapsed
    {
        get;
        init => field = Option.Require(value, value is > 0 and <= 1, "above 0 and at most 1");
    } = 0.2;

    /// <summary>The seed of the random long-short portfolios.</summary>
    public long Seed { get; init; }
}
