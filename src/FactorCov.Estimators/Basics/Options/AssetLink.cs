namespace FactorCov;

/// <summary>One part of a declared basket: an asset holds this much of a parent.</summary>
/// <param name="Asset">The fund, the share class or the new listing.</param>
/// <param name="Parent">One of its constituents, or its proxy.</param>
/// <param name="Weight">The asset's return for each unit of the parent's.</param>
public readonly record struct AssetLink(string Asset, string Parent, double Weight)
{
    /// <summary>
    /// The volatility, per period and in the unit of the returns, of what the asset does beside its basket. 0 declares
    /// an exact hedge. The default, null, measures it. It may be given on any of a basket's links.
    /// </summary>
    public double? SpreadVolatility { get; init; }
}
