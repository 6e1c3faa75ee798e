namespace FactorCov;

/// <summary>
/// An asset's risk in terms that outlive the model which gave it. Its loadings do not, since latent factors change
/// their number and meaning from one fit to the next.
/// </summary>
/// <param name="Volatility">Per period.</param>
/// <param name="MarketCorrelation">With the factor part of the model's average asset.</param>
/// <param name="PeerShare">The <see cref="RiskBasis.PeerShare"/> of that figure.</param>
internal readonly record struct LastRisk(double Volatility, double MarketCorrelation, double PeerShare)
{
    public double Variance => Volatility * Volatility;

    /// <summary>Whether the figures are in range, and give a position a finite variance.</summary>
    public bool CanBeHeld(double amount) =>
        Volatility >= 0 && Math.Abs(MarketCorrelation) <= 1 && double.IsFinite(amount * Variance * amount);
}
