namespace FactorCov;

/// <summary>One part of a declared basket: an asset holds this much of a parent.</summary>
/// <param name="Asset">The fund, the share class or the new listing.</param>
/// <param name="Parent">One of its constituents, or its proxy.</param>
/// <param name="Weight">The asset's return for each unit of the parent's.</param>
public readonly record struct AssetLink(string Asset, string Parent, double Weight);
