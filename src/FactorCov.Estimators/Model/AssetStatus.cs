namespace FactorCov;

// Saved files store these values, so each keeps its number for good.

/// <summary>Whether an asset can be traded. A status never changes the asset's risk.</summary>
public enum AssetStatus
{
    /// <summary>It can be bought and sold.</summary>
    Trading = 0,

    /// <summary>It is suspended, delisted or not yet listed. No position in it may grow.</summary>
    Halted = 1,

    /// <summary>Its price is meant to stand still. It can be bought and sold, but hedges nothing.</summary>
    Cash = 2,
}
