using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// What the regression across assets knows of each, besides its loadings. These are the things that optimisers lean on,
/// so the model must know their real risk: being an asset at all, volatility, past returns, and the user's exposures.
/// </summary>
internal readonly ref struct Characteristics
{
    // A spread with less than this share of its asset's variance is that of twins, and has no characteristics.
    private const double Twin = 0.1;

    // An asset calmer than this share of the usual is of another kind, such as a bond fund among stocks. Where there
    // are a few, one constant cannot serve both kinds.
    private const double OtherKind = 0.5;
    private const int FewestOfAKind = 3;
    private const double WildestVolatility = 4;

    private readonly MatrixSpan _all;

    private Characteristics(MatrixSpan all, int steady, int styles)
    {
        _all = all;
        (SteadyCount, StyleCount) = (steady, styles);
    }

    public int SteadyCount { get; }

    public int StyleCount { get; }

    /// <summary>Assets by those that are the same on every day.</summary>
    public MatrixView Steady => _all.ColumnRange(0, SteadyCount);

    /// <summary>Assets by styles, as they were known at the start of a block.</summary>
    public MatrixView Styles(int block) => _all.ColumnRange(SteadyCount + (block * StyleCount), StyleCount);

    /// <summary>Describes the assets, in the caller's frame of the team's scratch.</summary>
    /// <param name="data">The series.</param>
    /// <param name="universe">Which are established.</param>
    /// <param name="deviations">Their residuals' standard deviations.</param>
    /// <param name="factors">The columns that the loadings take.</param>
    /// <param name="exposures">The user's, if any.</param>
    /// <param name="peers">Whom a new listing is like.</param>
    /// <param name="blocks">When the styles are wanted.</param>
    /// <param name="times">The length of a period.</param>
    /// <param name="team">The threads.</param>
    public static Characteristics Of(
        WeightedSample data,
        ForecastUniverse universe,
        ReadOnlySpan<double> deviations,
        int factors,
        Exposures? exposures,
        Peers peers,
        Blocks blocks,
        TimeScales times,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        MatrixView built = OfVolatility(universe, deviations, peers, scratch);
        int room = Math.Max(0, universe.Room - factors), own = Math.Min(room, built.Columns);
        int styles = Math.Min(room - own, 2);
        ExposureColumns given =
            new(data, universe, exposures, (universe.Established / 2) - factors - own - styles, scratch);
        MatrixSpan all = scratch.TakeMatrix(data.Assets, own + given.Count + (styles * (blocks.Count + 1)));
        built.ColumnRange(0, own).CopyTo(all.ColumnRange(0, own));
        given.CopyTo(all.ColumnRange(own, given.Count));
        Characteristics result = new(all, own + given.Count, styles);
        PastReturns.Write(
            data,
            universe,
            blocks,
            times.PeriodDays,
            styles,
            all.ColumnRange(result.SteadyCount, styles * (blocks.Count + 1)),
            team);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            // A constant asset has no risk of any kind.
            if (universe.Volatilities[asset] == 0 && data.Histories[asset].Days >= universe.EnoughReturns)
            {
                all.Block(asset, 0, 1, all.Columns).Clear();
            }
        }

        return result;
    }

    /// <summary>Makes them those of the spreads.</summary>
    /// <param name="links">The links that were found.</param>
    /// <param name="isDeclared">
    /// The series that were spreads already, whose parents carry all there is to describe.
    /// </param>
    /// <param name="volatilities">The assets' volatilities.</param>
    /// <param name="spreadVariances">The variances of the series as they now are.</param>
    public void ToSpreads(
        LinkSet links,
        ReadOnlySpan<bool> isDeclared,
        ReadOnlySpan<double> volatilities,
        ReadOnlySpan<double> spreadVariances)
    {
        for (int column = 0; column < _all.Columns; column++)
        {
            links.ToSpreads(_all.Column(column));
        }

        for (int asset = 0; asset < _all.Rows; asset++)
        {
            if (isDeclared[asset] || spreadVariances[asset] < Twin * Math.Pow(volatilities[asset], 2))
            {
                _all.Block(asset, 0, 1, _all.Columns).Clear();
            }
        }
    }

    /// <summary>
    /// Assets by a constant, the relative residual deviation, and how far each is of the usual kind if some are not.
    /// A new listing has its peers'.
    /// </summary>
    private static MatrixView OfVolatility(
        ForecastUniverse universe, ReadOnlySpan<double> deviations, Peers peers, Workspace scratch)
    {
        MatrixSpan result = scratch.TakeMatrix(deviations.Length, 3);
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan byAsset = scratch.TakeMatrix(3, deviations.Length);
        double calm = OtherKind * universe.Typical(universe.Volatilities), usual = universe.Typical(deviations);
        int others = 0;
        for (int asset = 0; asset < deviations.Length; asset++)
        {
            double kind = Math.Min(1, universe.Volatilities[asset] / calm);
            (byAsset[0, asset], byAsset[1, asset], byAsset[2, asset]) =
                (1, Math.Min(deviations[asset] / usual, WildestVolatility), kind * kind);
            others += universe.IsEstablished[asset] && kind * kind < 0.5 ? 1 : 0;
        }

        Peers.Means means = peers.Average(byAsset, universe.IsEstablished, scratch);
        for (int asset = 0; asset < deviations.Length; asset++)
        {
            if (!universe.IsEstablished[asset])
            {
                means.For(asset).CopyTo(byAsset.Column(asset));
            }
        }

        byAsset.View.TransposeTo(result);
        return result.ColumnRange(0, others >= FewestOfAKind ? 3 : 2);
    }
}
