namespace FactorCov;

/// <summary>That an order passes, or what stands in its way. Later releases may add reasons.</summary>
public enum OrderVerdict
{
    /// <summary>
    /// No decision was made. It is the default value, so that one which was never set lets nothing by.
    /// </summary>
    None = 0,

    /// <summary>It passes every limit.</summary>
    Accepted = 1,

    /// <summary>
    /// Its risk cannot be told: the asset has <see cref="AssetCoverage.None"/>, or the model is not positive
    /// semi-definite and there is a limit on the value at risk.
    /// </summary>
    UnknownRisk = 2,

    /// <summary>The asset is <see cref="AssetStatus.Halted"/>, and the order does more than close a position.</summary>
    Halted = 3,

    /// <summary>See <see cref="BookLimits.OrderSize"/>.</summary>
    OverOrderSize = 4,

    /// <summary>See <see cref="BookLimits.Position"/>.</summary>
    OverPosition = 5,

    /// <summary>See <see cref="BookLimits.Gross"/>.</summary>
    OverGross = 6,

    /// <summary>See <see cref="BookLimits.Net"/>.</summary>
    OverNet = 7,

    /// <summary>An <see cref="ExposureLimit"/>. <see cref="OrderDecision.Exposure"/> says which.</summary>
    OverExposure = 8,

    /// <summary>See <see cref="BookLimits.ValueAtRisk"/>.</summary>
    OverValueAtRisk = 9,
}
