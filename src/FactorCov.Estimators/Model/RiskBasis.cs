namespace FactorCov;

/// <summary>What a model's figures for one asset rest on.</summary>
public readonly record struct RiskBasis
{
    /// <summary>
    /// The number of the asset's own returns that were used. Null if the model does not record it: one that was built
    /// from its parts, or saved in format version 1.
    /// </summary>
    public int? Returns { get; internal init; }

    /// <summary>
    /// The weight of its peers against that of its own history: 1 on its first day, and 0 once it has a whole history.
    /// </summary>
    public double PeerShare { get; internal init; }

    /// <summary>Whether it was declared to be a basket of other assets plus a spread of its own.</summary>
    public bool IsLinked { get; internal init; }

    /// <summary>Whether it had stopped trading by the last day: halted, delisted, or frozen at one price.</summary>
    public bool HasStopped { get; internal init; }
}
