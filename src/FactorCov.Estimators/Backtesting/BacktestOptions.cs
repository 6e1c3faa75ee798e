namespace FactorCov;

/// <summary>How to run a backtest. Each value is checked when it is set.</summary>
public sealed record BacktestOptions
{
    /// <summary>The days that each fit sees. The default is 504.</summary>
    public int Window { get; init => field = Option.Require(value, value >= 3, "3 or more"); } = 504;

    /// <summary>The days for which each portfolio is held. The default is 21.</summary>
    public int Step { get; init => field = Option.Require(value, value >= 1, "1 or more"); } = 21;

    /// <summary>The days in a year, for annualising. The default is 252.</summary>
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

    /// <summary>The seed of the random long-short portfolios.</summary>
    public long Seed { get; init; }
}
