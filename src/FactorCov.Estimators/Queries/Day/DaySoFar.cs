namespace FactorCov;

/// <summary>
/// What the returns since a model's last close say about the whole period that starts now. It comes from
/// <see cref="FactorModel.MeasureDay"/>, and is for that model alone.
/// </summary>
public readonly record struct DaySoFar
{
    /// <summary>The <see cref="FactorModel.Id"/> of the model.</summary>
    public long ModelId { get; internal init; }

    /// <summary>
    /// What the variance of the market, the first principal factor, is multiplied by. It is above 0.5.
    /// </summary>
    public double MarketScale { get; internal init; }

    /// <summary>What the variance of the other factors and the residuals is multiplied by. It is at least 1.</summary>
    public double RestScale { get; internal init; }

    /// <summary>
    /// The root mean square of the returns that counted, each over the volatility that the model expected of it by now.
    /// It is about 1 on a usual day, and 0 if none counted.
    /// </summary>
    public double Surprise { get; internal init; }

    /// <summary>The number of returns that counted. With no time passed, none does.</summary>
    public int Quotes { get; internal init; }

    /// <summary>The number that were left out, for being some ten times as large as the others.</summary>
    public int Outliers { get; internal init; }

    internal RiskScale Scale => new(MarketScale, RestScale);
}
