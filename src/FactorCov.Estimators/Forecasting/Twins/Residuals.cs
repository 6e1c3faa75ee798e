using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Some series, and their regression on the scores. The loadings have a column for every asset.</summary>
internal readonly ref struct Regressed(WeightedSample data, MatrixView scores, MatrixView loadings)
{
    private readonly MatrixView _scores = scores;
    private readonly MatrixView _loadings = loadings;

    public WeightedSample Data { get; } = data;

    /// <summary>A run of weighted residuals, which are 0 in the gaps, in the caller's frame of scratch.</summary>
    public MatrixSpan Residuals(int first, int count, Workspace scratch)
    {
        MatrixSpan residuals = Data.Weigh(first, count, scratch), own = scratch.TakeMatrix(_loadings.Rows, count);
        for (int j = 0; j < count; j++)
        {
            _loadings.Column(Data.Histories[first + j].Column).CopyTo(own.Column(j));
        }

        if (count == 1)
        {
            KernelSet.Widest.Combine(-1, _scores, own.Column(0), residuals.Column(0));
        }
        else
        {
            KernelSet.Widest.Multiply(_scores, own, residuals, Update.Subtract, scratch);
        }

        for (int j = 0; j < count; j++)
        {
            Data.ClearGaps(first + j, residuals.Column(j));
        }

        return residuals;
    }
}

/// <summary>The established series' residuals as a sweep wants them, in the caller's frame of scratch.</summary>
internal readonly ref struct Residuals(ForecastSeries series, Workspace scratch)
{
    private readonly MatrixSpan _clipped = scratch.TakeMatrix(series.All.Days, series.Established.Assets);
    private readonly Span<double> _deviations = scratch.Take(series.All.Assets, 0.0);
    private readonly Span<double> _clippedDeviations = scratch.Take(series.All.Assets, 0.0);
    private readonly ReadOnlySpan<int> _places = Places(series.IsEstablished, scratch);
    private readonly ReadOnlySpan<double> _volatilities = series.Volatilities;

    /// <inheritdoc cref="Spreads.Residuals"/>
    public MatrixView Clipped => _clipped;

    /// <inheritdoc cref="Spreads.Deviations"/>
    public ReadOnlySpan<double> Deviations => _deviations;

    public ReadOnlySpan<double> ClippedDeviations => _clippedDeviations;

    /// <summary>Writes, or writes again, those of some of the established series.</summary>
    public void Write(Regressed some, WorkerTeam team) => AssetBatches.Run(new Job(this, some), some.Data.Assets, team);

    private static Span<int> Places(ReadOnlySpan<bool> isEstablished, Workspace scratch)
    {
        Span<int> places = scratch.Take<int>(isEstablished.Length);
        for (int asset = 0, place = 0; asset < places.Length; place += isEstablished[asset++] ? 1 : 0)
        {
            places[asset] = place;
        }

        return places;
    }

    private readonly ref struct Job(Residuals result, Regressed some) : IAssetJob
    {
        private readonly Residuals _result = result;
        private readonly Regressed _some = some;

        public void Run(int first, int count, Workspace scratch)
        {
            WeightedSample data = _some.Data;
            MatrixSpan residuals = _some.Residuals(first, count, scratch);
            for (int j = 0; j < count; j++)
            {
                (int asset, _, _, double coverage, _) = data.Histories[first + j];
                (double whole, double clipped) = Clipping.Normalize(residuals.Column(j), data.Roots, coverage);
                if (whole <= Tuning.Trace * _result._volatilities[asset])
                {
                    // The factors explain it, and the rest is rounding error.
                    residuals.Column(j).Clear();
                    (whole, clipped) = (0, 0);
                }

                (_result._deviations[asset], _result._clippedDeviations[asset]) = (whole, clipped);
                residuals.Column(j).CopyTo(_result._clipped.Column(_result._places[asset]));
            }
        }
    }
}
