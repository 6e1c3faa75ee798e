namespace FactorCov;

/// <summary>Where a <see cref="Book"/> gets an asset's risk from.</summary>
public enum AssetCoverage
{
    /// <summary>
    /// Nowhere: the model lacks the asset, and the book does not hold it. What-ifs and fills refuse it, unless
    /// <see cref="Book.AssumeRisk"/> gives it a risk.
    /// </summary>
    None = 0,

    /// <summary>From the model, in which it is trading or is cash.</summary>
    Modelled = 1,

    /// <summary>From the model, in which it is <see cref="AssetStatus.Halted"/>.</summary>
    Stopped = 2,

    /// <summary>From the book's own record. It is one of <see cref="Book.Carried"/>.</summary>
    Carried = 3,
}
