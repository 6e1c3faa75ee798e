namespace FactorCov;

/// <summary>The limits of a <see cref="RebalanceProblem"/> that may give way if all cannot hold.</summary>
/// <remarks>
/// Exposures, turnover and gross give way by the least sum of their breaches, with each exposure's divided by its
/// largest value for any asset. The volatility then gives way by the least that is left to it.
/// </remarks>
[Flags]
public enum SoftLimits
{
    /// <summary>Every limit is hard.</summary>
    None = 0,

    /// <summary>Every limit on an exposure, whether or not it is relative to the benchmark.</summary>
    Exposures = 1,

    /// <summary><see cref="RebalanceProblem.MaximumTurnover"/>.</summary>
    Turnover = 2,

    /// <summary><see cref="RebalanceProblem.MaximumGross"/>.</summary>
    Gross = 4,

    /// <summary><see cref="RebalanceProblem.MaximumVolatility"/>.</summary>
    Volatility = 8,
}
