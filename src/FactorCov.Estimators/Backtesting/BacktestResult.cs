namespace FactorCov;

/// <summary>How each estimator fared out of sample.</summary>
public sealed class BacktestResult
{
    internal BacktestResult(BacktestPlan plan, BacktestRecord[] estimators, List<string> warnings)
    {
        (Windows, Tail) = (plan.Windows, plan.Tail);
        (Estimators, Warnings) = (estimators.AsReadOnly(), warnings.AsReadOnly());
    }

    /// <summary>The number of fits.</summary>
    public int Windows { get; }

    /// <summary>The value at risk whose breaches were counted.</summary>
    public LossTail Tail { get; }

    /// <summary>
    /// <c>factorcov</c>, then those of <c>strict</c>, <c>sample</c>, <c>ledoit-wolf</c>, <c>qis</c> and <c>dynamic</c>
    /// that were run and had an inverse in every window.
    /// </summary>
    public IReadOnlyList<BacktestRecord> Estimators { get; }

    /// <summary>The returns on held days that were left out of the outcomes, as bad ticks or as impossible.</summary>
    public int BadTicks { get; internal init; }

    /// <summary>Which rivals were left out and why, and what was done about gaps.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>
/// One estimator's record. A bias is the standard deviation of returns divided by their predicted volatility: 1 is a
/// true forecast, and 2 means that the risk was twice what was predicted.
/// </summary>
public sealed class BacktestRecord
{
    internal BacktestRecord(
        string name,
        PortfolioScore minimumVariance,
        PortfolioScore equalWeight,
        PortfolioScore longShort,
        BacktestPlan plan)
    {
        (Name, MinimumVariance, EqualWeight, LongShort) = (name, minimumVariance, equalWeight, longShort);
        Returns = [.. minimumVariance.Portfolios[0].Select(day => day.Return)];
        Volatility = Ledger.Deviation(Returns) * Math.Sqrt(plan.Options.PeriodsPerYear);
    }

    /// <summary>The estimator's name.</summary>
    public string Name { get; }

    /// <summary>
    /// The minimum-variance portfolio's return on each held day, from the day after the first window.
    /// </summary>
    public IReadOnlyList<double> Returns { get; }

    /// <summary>The yearly standard deviation of those returns.</summary>
    public double Volatility { get; }

    /// <summary>The bias of the minimum-variance portfolio.</summary>
    public double Bias => MinimumVariance.Bias;

    /// <summary>The bias of equal weights.</summary>
    public double EqualWeightBias => EqualWeight.Bias;

    /// <summary>The bias of twenty random long-short portfolios, pooled.</summary>
    public double LongShortBias => LongShort.Bias;

    /// <summary>The unconstrained minimum-variance portfolio.</summary>
    public PortfolioScore MinimumVariance { get; }

    /// <summary>Equal weights.</summary>
    public PortfolioScore EqualWeight { get; }

    /// <summary>Twenty random long-short portfolios, drawn anew for each step. Their sum |weight| is 1.</summary>
    public PortfolioScore LongShort { get; }

    /// <summary>
    /// inv(Sigma) times the centred ranks of momentum, reversal and low volatility, scaled to a sum |weight| of 1. Null
    /// if no ranks differed, as with one asset.
    /// </summary>
    public PortfolioScore? Signal { get; internal init; }

    /// <summary>
    /// Eight portfolios inv(Sigma) alpha, scaled likewise. Each asset's alpha is its predicted volatility times a
    /// normal draw that is new for each step. Null if none of them had a return.
    /// </summary>
    public PortfolioScore? Alpha { get; internal init; }

    /// <summary>
    /// The root mean square of single assets' returns over their predicted volatility, for each tenth of the assets by
    /// that volatility, the calmest first. Empty with fewer than ten assets.
    /// </summary>
    public IReadOnlyList<double> BiasByTenth { get; internal init; } = [];

    /// <summary><see cref="BacktestOptions.Weights"/>. Null without them, or if none of them could be held.</summary>
    public PortfolioScore? Weights { get; internal init; }

    /// <summary>The mean of sum |change in weight| from one window to the next; 0 if there is only one.</summary>
    public double Turnover { get; internal init; }

    /// <summary>The mean of sum |weight|.</summary>
    public double GrossExposure { get; internal init; }

    /// <summary>The mean number of assets held.</summary>
    public double Assets { get; internal init; }
}
