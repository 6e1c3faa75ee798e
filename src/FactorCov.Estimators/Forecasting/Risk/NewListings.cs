using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Starts an asset's variance from its peers', and moves it to its own as its history grows.</summary>
internal static class NewListings
{
    /// <summary>The peers' weight, which ends with the history that makes an asset established.</summary>
    public static double PeerShare(int returns, int enough) =>
        Peers.Share(returns) * Math.Max(0, 1 - ((double)returns / enough));

    /// <summary>The result lives in the caller's frame of scratch.</summary>
    public static AssetVariances Blend(
        in ForecastSeries series, in Spreads spreads, Peers peers, AssetVariances measured, Workspace scratch)
    {
        int assets = series.All.Assets;
        Span<double> common = scratch.Take<double>(assets), specific = scratch.Take<double>(assets);
        measured.Common.CopyTo(common);
        measured.Specific.CopyTo(specific);
        using Workspace.Frame frame = scratch.Enter();
        Peers.Means means = series.Established.Assets < assets ? Average(series, peers, measured, scratch) : default;
        for (int asset = 0; asset < assets; asset++)
        {
            if (series.All.Histories[asset].Days is int returns && returns >= series.EnoughReturns)
            {
                continue;
            }

            // A few wild days can give loadings that no established asset has, and more risk than they showed.
            ReadOnlySpan<double> usual = means.For(asset);
            double total = Math.Exp(usual[0]), listing = Tuning.ListingCaution * Tuning.ListingCaution * total;
            common[asset] = Math.Min(common[asset], Math.Max(listing, spreads.Variances[asset]));

            // A spread that is like nobody is taken for a listing whose parents carry a usual asset's risk. The first
            // days are the wildest, so they are discounted.
            double prior =
                Math.Max(Math.Exp(usual[1]), listing - (means.IsLikeNobody(asset) ? total : common[asset]));
            double share = PeerShare(returns, series.EnoughReturns);
            specific[asset] = Peers.Blend((1 - share) * specific[asset], prior, returns, share);
        }

        foreach ((int child, double volatility) in series.Declared.KnownSpreads)
        {
            specific[child] = volatility * volatility;
        }

        return new AssetVariances(common, specific);
    }

    /// <summary>The mean logarithms of the total and the specific variance.</summary>
    private static Peers.Means Average(
        in ForecastSeries series, Peers peers, AssetVariances measured, Workspace scratch)
    {
        MatrixSpan figures = scratch.TakeMatrix(2, series.All.Assets);
        Span<bool> isPeer = scratch.Take<bool>(figures.Columns);
        for (int asset = 0; asset < isPeer.Length; asset++)
        {
            isPeer[asset] = series.IsEstablished[asset] && measured.Specific[asset] > 0;
            (figures[0, asset], figures[1, asset]) =
                (Math.Log(measured.Total(asset)), Math.Log(measured.Specific[asset]));
        }

        return peers.Average(figures, isPeer, scratch);
    }
}
