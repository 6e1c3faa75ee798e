namespace FactorCov;

/// <summary>
/// An asset's risk in terms that outlive the model which gave it. Its loadings do not, since latent factors change
/// their number and meaning from one fit to the next.
/// </summary>
/// <param name="Volatility">Per period.</param>
/// <param name="MarketCorrelation">With the factor part of the model's average asset.</param>
/// <param name="PeerShare">The <see cref="RiskBasis.PeerShare"/> of that figure.</param>
/// <param name="IsAssumed">Whether the user gave it, in order to trade the asset.</param>
internal readonly record struct LastRisk(
    double Volatility, double MarketCorrelation, double PeerShare, bool IsAssumed = false)
{
    public double Variance => Volatility * Volatility;

    public static LastRisk Of(ModelSnapshot model, int row)
    {
        double volatility = Math.Sqrt(model.Variances[row]);
        double along = Padded.Dot(model.Loadings(row), model.Loadings(model.MarketRow));
        double correlation = volatility > 0 ? Math.Clamp(along / volatility, -1, 1) : 0;
        return new LastRisk(volatility, correlation, model.Bases[row].PeerShare);
    }

    /// <summary>Whether the figures are in range, and give a position a finite variance.</summary>
    public bool CanBeHeld(double amount) =>
        Volatility >= 0 && Math.Abs(MarketCorrelation) <= 1 && double.IsFinite(amount * Variance * amount);

    /// <summary>
    /// Whether it stands in for the model's risk: the model lacks the asset (row -1), or the history of a silent one is
    /// sliding out of the window, and the peers that take its place are calmer.
    /// </summary>
    public bool Overrules(ModelSnapshot model, int row) =>
        row < 0 || (model.Bases[row].PeerShare > PeerShare && model.Variances[row] < Variance);

    /// <summary>
    /// This risk on a model. An asset that the model lacks gets loadings along the market. What its loadings leave of
    /// the variance is residual.
    /// </summary>
    public AssetRisk On(ModelSnapshot model, int row)
    {
        ReadOnlySpan<double> market = model.Loadings(model.MarketRow);
        double along = MarketCorrelation * Volatility;
        AssetRisk known = row >= 0
            ? AssetRisk.Of(model, row)
            : new AssetRisk(model.MarketRow, along, 0, along * along * Padded.Dot(market, market));
        return known with { Diagonal = known.Diagonal + Math.Max(0, Variance - known.Variance), Variance = Variance };
    }
}
