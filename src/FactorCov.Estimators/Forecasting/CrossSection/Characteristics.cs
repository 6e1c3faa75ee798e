using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// What the regression across assets knows of each, besides its loadings. These are the things that optimisers lean on,
/// so the model must know their real risk: being an asset at all, volatility, past returns, and the user's exposures.
/// </summary>
internal readonly ref struct Characteristics
{
    private readonly MatrixView _all;
    private readonly int _steady;

    /// <summary>Describes the series, in the caller's frame of the team's scratch.</summary>
    /// <param name="series">The assets.</param>
    /// <param name="spreads">What they have become.</param>
    /// <param name="factors">The columns that the loadings take.</param>
    /// <param name="exposures">The user's, if any.</param>
    /// <param name="peers">Whom a new listing is like.</param>
    /// <param name="team">The threads.</param>
    public Characteristics(
        in ForecastSeries series, in Spreads spreads, int factors, Exposures? exposures, Peers peers, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        MatrixView built = Describe(series, spreads.AssetDeviations, peers, scratch);
        int room = Math.Max(0, series.MostColumns - factors), own = Math.Min(room, built.Rows);
        StyleCount = Math.Min(room - own, PastReturns.Styles);
        ExposureColumns given =
            new(series, exposures, (series.Established.Assets / 2) - factors - own - StyleCount, scratch);
        Blocks = new Blocks(series.All.Days);
        _steady = own + given.Count;
        MatrixSpan all = scratch.TakeMatrix(series.All.Assets, _steady + (StyleCount * (Blocks.Count + 1)));
        built.Block(0, 0, own, built.Columns).TransposeTo(all.ColumnRange(0, own));
        given.CopyTo(all.ColumnRange(own, given.Count));
        PastReturns.Write(series, Blocks, StyleCount, all.ColumnRange(_steady, all.Columns - _steady), team);
        ToSpreads(series, spreads, all, scratch);
        _all = all;
    }

    public Blocks Blocks { get; }

    public int StyleCount { get; }

    /// <summary>Assets by those that are the same on every day.</summary>
    public MatrixView Steady => _all.ColumnRange(0, _steady);

    /// <summary>Assets by styles, as they were known at the start of a block.</summary>
    public MatrixView Styles(int block) => _all.ColumnRange(_steady + (block * StyleCount), StyleCount);

    /// <summary>
    /// The steady characteristics by assets: a constant, the relative residual deviation, and how far each asset is of
    /// the usual kind if some are not. A new listing has its peers'.
    /// </summary>
    private static MatrixView Describe(
        in ForecastSeries series, ReadOnlySpan<double> deviations, Peers peers, Workspace scratch)
    {
        MatrixSpan byAsset = scratch.TakeMatrix(3, deviations.Length);
        double calm = series.Typical(series.Volatilities) / Tuning.OtherKind, usual = series.Typical(deviations);
        int others = 0;
        for (int asset = 0; asset < deviations.Length; asset++)
        {
            double kind = Math.Min(1, series.Volatilities[asset] / calm);
            (byAsset[0, asset], byAsset[1, asset], byAsset[2, asset]) = (1, deviations[asset] / usual, kind * kind);
            others += series.IsEstablished[asset] && kind * kind < 0.5 ? 1 : 0;
        }

        Peers.Means means = peers.Average(byAsset, series.IsEstablished, scratch);
        for (int asset = 0; asset < deviations.Length; asset++)
        {
            if (!series.IsEstablished[asset])
            {
                means.For(asset).CopyTo(byAsset.Column(asset));
            }
        }

        return byAsset.Block(0, 0, others >= Tuning.FewestMembers ? 3 : 2, deviations.Length);
    }

    /// <summary>Cash has none, and nor has a spread whose parents carry all there is to describe.</summary>
    private static void ToSpreads(in ForecastSeries series, in Spreads spreads, MatrixSpan all, Workspace scratch)
    {
        Span<double> kept = scratch.Take<double>(all.Rows);
        for (int asset = 0; asset < kept.Length; asset++)
        {
            bool isBare = series.All.Histories[asset].Days >= series.EnoughReturns
                && spreads.Variances[asset] <= Tuning.BareSpread * Math.Pow(series.Volatilities[asset], 2);
            kept[asset] = isBare || series.Declared.IsChild[asset] ? 0 : 1;
        }

        for (int column = 0; column < all.Columns; column++)
        {
            spreads.Found.ToSpreads(all.Column(column));
        }

        all.ScaleRows(kept);
    }
}
