namespace FactorCov;

/// <summary>What a <see cref="Shock"/> moves.</summary>
public enum ShockTarget
{
    /// <summary>One of <see cref="FactorModel.Factors"/>.</summary>
    Factor,

    /// <summary>
    /// One of <see cref="Exposures.Names"/>. A label's move is the mean return of its assets. That of a column of
    /// numbers is the slope of the returns on it, across assets.
    /// </summary>
    Exposure,

    /// <summary>One of <see cref="FactorModel.Assets"/>. Its move is its whole return.</summary>
    Asset,
}

/// <summary>What happens in a stress test to everything that is not shocked.</summary>
public enum StressKind
{
    /// <summary>It moves as its covariance with the shocks implies: what to expect on a day like that.</summary>
    Correlated,

    /// <summary>
    /// It stands still. An asset moves by its loadings and exposures times their shocks, or by its own if it has one.
    /// </summary>
    Isolated,
}

/// <summary>One move in a stress test.</summary>
/// <param name="Target">The kind of thing that moves.</param>
/// <param name="Name">Its name.</param>
/// <param name="Move">Its return, in the model's unit: -0.1 for a fall of 10%.</param>
public readonly record struct Shock(ShockTarget Target, string Name, double Move);
