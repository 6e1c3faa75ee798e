using static System.FormattableString;

namespace FactorCov;

/// <summary>The kinds of limit in a <see cref="RebalanceProblem"/>.</summary>
public enum RebalanceLimitKind
{
    /// <summary>The sum of the weights.</summary>
    Net,

    /// <summary>An asset's least weight.</summary>
    MinimumWeight,

    /// <summary>An asset's greatest weight.</summary>
    MaximumWeight,

    /// <summary>An asset has stopped trading, and stays at its holding.</summary>
    Stopped,

    /// <summary>An exposure's floor.</summary>
    MinimumExposure,

    /// <summary>An exposure's ceiling.</summary>
    MaximumExposure,

    /// <summary>The ceiling on sum |w_i|.</summary>
    MaximumGross,

    /// <summary>The ceiling on sum |w_i - h_i|.</summary>
    MaximumTurnover,

    /// <summary>The ceiling on the volatility of w - b.</summary>
    MaximumVolatility,

    /// <summary>The floor on the sum of the weights.</summary>
    MinimumNet,

    /// <summary>The ceiling on the sum of the weights.</summary>
    MaximumNet,
}

/// <summary>A limit that binds at the optimum, is breached, or is part of a conflict.</summary>
/// <param name="Kind">Which limit it is.</param>
/// <param name="Name">The asset or exposure, or null for a limit on the whole portfolio.</param>
/// <param name="Bound">Its value. That of a limit relative to the benchmark includes the benchmark's own.</param>
/// <param name="ShadowPrice">
/// The rate at which the objective would fall if the bound were raised: positive for a ceiling, negative for a floor.
/// It is 0 in a conflict and in a breach.
/// </param>
public readonly record struct RebalanceLimit(RebalanceLimitKind Kind, string? Name, double Bound, double ShadowPrice)
{
    /// <summary>If the limit is relative to the benchmark, the benchmark's own weight or exposure.</summary>
    public double? Benchmark { get; internal init; }

    /// <summary>In <see cref="RebalanceResult.Breaches"/>, how far the portfolio is past the bound. Else 0.</summary>
    public double Breach { get; internal init; }

    /// <summary>The limit in words, such as "'sector=Energy' at most 0.1".</summary>
    public override string ToString() => Requirement()
        + (Benchmark is double own ? Invariant($" (the benchmark has {own:G10})") : "")
        + (Breach > 0 ? Invariant($", missed by {Breach:G4}") : "");

    private string Requirement() => Kind switch
    {
        RebalanceLimitKind.MinimumNet => Invariant($"net at least {Bound:G10}"),
        RebalanceLimitKind.MaximumNet => Invariant($"net at most {Bound:G10}"),
        RebalanceLimitKind.Net => Invariant($"net {Bound:G10}"),
        RebalanceLimitKind.MinimumWeight or RebalanceLimitKind.MinimumExposure =>
            Invariant($"'{Name}' at least {Bound:G10}"),
        RebalanceLimitKind.MaximumWeight or RebalanceLimitKind.MaximumExposure =>
            Invariant($"'{Name}' at most {Bound:G10}"),
        RebalanceLimitKind.Stopped => Invariant($"'{Name}' stopped at {Bound:G10}"),
        RebalanceLimitKind.MaximumGross => Invariant($"gross at most {Bound:G10}"),
        RebalanceLimitKind.MaximumTurnover => Invariant($"turnover at most {Bound:G10}"),
        _ => Invariant($"volatility at most {Bound:G10}"),
    };
}
