namespace PreTradeCheck;

/// <summary>What the gate says to an order.</summary>
internal enum Verdict
{
    Accepted,

    /// <summary>The amount is not a number, or is more than any one order may be.</summary>
    BadAmount,

    /// <summary>The asset is unknown, halted or delisted, and the order does not reduce a position in it.</summary>
    NotTrading,

    OverExposureLimit,

    OverValueAtRisk,
}
