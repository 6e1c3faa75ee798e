using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Step 2. The observed factors, and the principal components of what those leave.</summary>
/// <remarks>
/// Each series is scaled and clipped by what is left of it after the market as well, or a strong market would hide the
/// weaker factors. The market also fills the gaps. That is rougher than the average model's filling, and enough: the
/// cross-fit asks only for loadings that span the factors, and gives a spurious one no risk.
/// </remarks>
internal sealed class FactorScores
{
    // Scores near the noise edge are far less certain than this.
    private const double Tolerance = 1e-2;

    private readonly Design _design = new();

    /// <summary>Returns weighted days by factors, with orthonormal columns.</summary>
    public MatrixView Find(in ForecastSeries series, WorkerTeam team)
    {
        WeightedSample data = series.Established;
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        int observed = TakeObserved(series, scratch);
        MatrixSpan basis = scratch.TakeMatrix(data.Days, observed + 1);
        _design.Regressors.Basis.CopyTo(basis.ColumnRange(0, observed));
        series.Market.CopyTo(basis.Column(observed));
        if (GramSchmidt.Extend(basis, observed, scratch.Take<double>(observed + 1), scratch) < Design.Dependent)
        {
            basis.Column(observed).Clear();
        }

        MatrixSpan scaled = scratch.TakeMatrix(data.Days, data.Assets);
        OwnDaysGram ownDays = new(data, basis, scratch);
        AssetBatches.Run(new Job(data, series.Volatilities, basis, ownDays, scaled), data.Assets, team);
        PrincipalComponents components = new(scaled, Gram.Smaller(scaled, team), data.Assets, observed, team);
        int count = Math.Max(components.CountFactors(data.EffectiveDays), observed == 0 ? 1 : 0);
        components.SetScores(count, Tolerance, _design);
        return _design.Regressors.Basis;
    }

    /// <summary>Observed factors are always checked, but give scores only where the assets can afford them.</summary>
    private int TakeObserved(in ForecastSeries series, Workspace scratch)
    {
        Sample sample = series.All.Sample;
        _design.Build(sample, series.All.DayWeights, intercept: false, scratch);
        if (sample.Factors.Columns >= series.MostColumns)
        {
            Sample plain = new(sample.Returns, sample.AssetNames, sample.Factors.ColumnRange(0, 0), [], sample.Dates);
            _design.Build(plain, series.All.DayWeights, intercept: false, scratch);
        }

        return _design.Regressors.Count;
    }

    private readonly ref struct Job(
        WeightedSample data,
        ReadOnlySpan<double> volatilities,
        MatrixView basis,
        OwnDaysGram ownDays,
        MatrixSpan scaled)
        : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ReadOnlySpan<double> _volatilities = volatilities;
        private readonly MatrixView _basis = basis;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly MatrixSpan _scaled = scaled;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> coordinates = scratch.Take<double>(_basis.Columns);
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> series = _scaled.Column(asset);
                Universe.History history = _data.Histories[asset];
                _data.Weigh(asset, series);
                KernelSet.Widest.Project(_basis, series, coordinates);
                _ownDays.Solve(_data, asset, Tuning.Trace, coordinates, scratch);
                KernelSet.Widest.Combine(-1, _basis, coordinates, series);
                _data.ClearGaps(asset, series);
                double left = Clipping.Normalize(series, _data.Roots, history.Coverage).Clipped;
                double unit = Math.Max(left, Tuning.LeastLeft * _volatilities[history.Column]);
                TensorPrimitives.Multiply(series, Math.Sqrt(history.Coverage) * left / unit, series);
                TensorPrimitives.MultiplyAdd(_basis.Column(_basis.Columns - 1), coordinates[^1] / unit, series, series);
            }
        }
    }
}
