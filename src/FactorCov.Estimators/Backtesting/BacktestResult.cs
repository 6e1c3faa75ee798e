namespace FactorCov;

/// <summary>How each estimator fared out of sample.</summary>
public sealed class BacktestResult
{
    internal BacktestResult(int windows, IReadOnlyList<BacktestRecord> estimators, IReadOnlyList<string> warnings) =>
        (Windows, Estimators, Warnings) = (windows, estimators, warnings);

    /// <summary>The number of fits.</summary>
    public int Windows { get; }

    /// <summary>
    /// <c>factorcov</c>, then those of <c>strict</c>, <c>sample</c>, <c>ledoit-wolf</c> and <c>qis</c> that had an
    /// inverse in every window.
    /// </summary>
    public IReadOnlyList<BacktestRecord> Estimators { get; }

    /// <summary>Which rivals were left out and why, and what was done about gaps.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>
/// One estimator's record. A bias is the standard deviation of returns divided by their predicted volatility: 1 is a
/// true forecast, and 2 means that the risk was twice what was predicted.
/// </summary>
public sealed class BacktestRecord
{
    internal BacktestRecord(string name, IReadOnlyList<double> returns) => (Name, Returns) = (name, returns);

    /// <summary>The estimator's name.</summary>
    public string Name { get; }

    /// <summary>
    /// The minimum-variance portfolio's return on each held day, from the day after the first window.
    /// </summary>
    public IReadOnlyList<double> Returns { get; }

    /// <summary>The yearly standard deviation of those returns.</summary>
    public double Volatility { get; internal init; }

    /// <summary>The bias of the minimum-variance portfolio.</summary>
    public double Bias { get; internal init; }

    /// <summary>The bias of equal weights.</summary>
    public double EqualWeightBias { get; internal init; }

    /// <summary>The bias of twenty random long-short portfolios, pooled.</summary>
    public double LongShortBias { get; internal init; }

    /// <summary>The mean of sum |change in weight| from one window to the next; 0 if there is only one.</summary>
    public double Turnover { get; internal init; }

    /// <summary>The mean of sum |weight|.</summary>
    public double GrossExposure { get; internal init; }

    /// <summary>The mean number of assets held.</summary>
    public double Assets { get; internal init; }
}
