using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Starts an asset's specific variance from its peers, and moves it to its own as its history grows.</summary>
/// <remarks>
/// Real listings are nearly twice as volatile as the usual stock's forecast, and differ from that by a factor of two
/// either way. That is as much as three returns of their own leave in doubt. The blend is of logarithms, so that a bond
/// fund among stocks soon shows what it is. A listing's first days are its wildest, so they are discounted.
/// </remarks>
internal static class NewListings
{
    private const double Caution = 1.8;
    private const double WorthInReturns = 3;

    // A crisis may have begun within a short history, so its mean square is a loose limit.
    private const double MostOfOwn = 3;

    public static double PeerShare(int returns) => WorthInReturns / (WorthInReturns + returns);

    /// <summary>A first few returns that happen to be zero are no proof of calm.</summary>
    public static double Blend(double own, double peers, int returns, double peerShare) =>
        Math.Pow(peers, peerShare) * Math.Pow(own + Math.ScaleB(peers, -2 * Math.Min(returns, 100)), 1 - peerShare);

    /// <summary>
    /// Blends the specific variances of the assets with a short history, and records their peers' shares.
    /// </summary>
    public static void Apply(
        WeightedSample data,
        ForecastUniverse universe,
        Peers peers,
        int firstMeasured,
        ReadOnlySpan<bool> isSpread,
        ReadOnlySpan<double> ownVariances,
        Span<double> factorVariances,
        MatrixSpan loadings,
        Span<double> specific,
        Span<RiskBasis> bases,
        Workspace scratch)
    {
        if (universe.Established == data.Assets)
        {
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan figures = scratch.TakeMatrix(2, data.Assets);
        Span<bool> isPeer = scratch.Take<bool>(data.Assets);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            isPeer[asset] = universe.IsEstablished[asset] && !isSpread[asset];
            (figures[0, asset], figures[1, asset]) =
                (Math.Log(factorVariances[asset] + specific[asset]), Math.Log(specific[asset]));
        }

        Peers.Means means = peers.Average(figures, isPeer.Contains(true) ? isPeer : universe.IsEstablished, scratch);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            int returns = data.Histories[asset].Days;
            if (returns < universe.EnoughReturns)
            {
                ReadOnlySpan<double> usual = means.For(asset);
                double total = Math.Exp(usual[0]), own = Math.Exp(usual[1]);

                // Nothing held this asset's row of the design among the others', so its risk from factors is held here.
                double most =
                    Blend(MostOfOwn * ownVariances[asset], Caution * Caution * total, returns, PeerShare(returns));
                double common = Math.Min(factorVariances[asset], most);
                for (int k = 0; k < loadings.Columns && common < factorVariances[asset]; k++)
                {
                    loadings[asset, k] *= Math.Sqrt(common / factorVariances[asset]);
                }

                factorVariances[asset] = common;

                // A spread lacks the part of a listing's risk that its parents carry.
                double prior = Math.Max(own, (Caution * Caution * total) - (isSpread[asset] ? total : common));
                bool measured = data.Returns(asset)[firstMeasured..].ContainsAnyExcept(double.NaN);
                double share = measured ? PeerShare(returns) * (1 - ((double)returns / universe.EnoughReturns)) : 1;
                specific[asset] = Blend((1 - share) * specific[asset], prior, returns, share);
                bases[asset] = bases[asset] with { PeerShare = share };
            }
        }
    }
}
