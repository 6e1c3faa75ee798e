namespace FactorCov;

/// <summary>An order that may still fill.</summary>
public readonly record struct WorkingOrder
{
    internal WorkingOrder(long id, AssetHandle asset, double remaining) =>
        (Id, Asset, Remaining) = (id, asset, remaining);

    /// <summary>The number that it was placed under.</summary>
    public long Id { get; }

    /// <summary>Its asset.</summary>
    public AssetHandle Asset { get; }

    /// <summary>What is left to fill: positive for a buy, and negative for a sale.</summary>
    public double Remaining { get; }
}
