using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Step 4. Finds the near-twins, and gives new series in which each has become its spread.</summary>
internal sealed class Linking
{
    private readonly Matrix _values = new();
    private readonly Universe _universe = new();
    private readonly PairList _candidates = new();

    public long Bytes => _values.Bytes + _candidates.Bytes;

    public Spreads Run(
        in ForecastSeries series, MatrixView scores, MatrixView loadings, List<FitWarning> warnings, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        WeightedSample before = series.Established;
        int assets = series.All.Assets, used = before.Assets < Tuning.FewestForResiduals ? 0 : scores.Columns;
        Residuals residuals = new(series, scratch);
        Regressed searched = new(before, scores.ColumnRange(0, used), loadings.Block(0, 0, used, assets));
        residuals.Write(searched, team);
        Links found = LinkSearch.Run(searched, series.Volatilities, residuals.Clipped, _candidates, warnings, team);
        Span<double> assetDeviations = scratch.Take<double>(assets);
        residuals.ClippedDeviations.CopyTo(assetDeviations);

        Span<double> variances = scratch.Take<double>(assets);
        WeightedSample all = ToSpreads(series.All, found, variances, team);
        WeightedSample children = all.Among(found.IsChild, scratch);
        WeightedSample established = all.Among(series.IsEstablished, scratch);
        MatrixSpan refitted = scratch.TakeMatrix(scores.Columns, assets);
        loadings.CopyTo(refitted);
        PeerRegression.RunAlone(children, scores, refitted, team);
        residuals.Write(new Regressed(used < scores.Columns ? established : children, scores, refitted), team);
        return new Spreads
        {
            Found = found,
            All = all,
            Established = established,
            Variances = variances,
            Loadings = refitted,
            Residuals = residuals.Clipped,
            Deviations = residuals.Deviations,
            AssetDeviations = assetDeviations,
        };
    }

    private WeightedSample ToSpreads(WeightedSample assets, Links found, Span<double> variances, WorkerTeam team)
    {
        MatrixSpan values = _values.Resize(assets.Days, assets.Assets);
        AssetBatches.Run(new CopyJob(assets, values, variances), assets.Assets, team);
        found.ToSpreads(values, team.Scratch);
        foreach ((int child, _, _) in found.Terms)
        {
            variances[child] = Presence.MeanSquare(values.Column(child), assets.Weights);
        }

        Sample given = assets.Sample;
        Sample sample = new(values, given.AssetNames, given.Factors, given.FactorNames, given.Dates);
        _universe.IncludeAll(sample, assets.DayWeights, team);
        return new WeightedSample(sample, assets.DayWeights, _universe);
    }

    private readonly ref struct CopyJob(WeightedSample data, MatrixSpan values, Span<double> variances) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixSpan _values = values;
        private readonly Span<double> _variances = variances;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                _data.Returns(asset).CopyTo(_values.Column(asset));
                _variances[asset] = Presence.MeanSquare(_data.Returns(asset), _data.Weights);
            }
        }
    }
}
