using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Adds latent factors to the observed ones: the principal components of what those leave.</summary>
/// <remarks>
/// Each series is scaled and clipped by what is left of it after the market as well, or a strong market would hide the
/// weaker factors. The market also fills the gaps. That is rougher than the average model's filling, and enough: the
/// cross-fit asks only for loadings that span the factors, and gives a spurious one no risk.
/// </remarks>
internal static class FactorScores
{
    // Scores near the noise edge are far less certain than this.
    private const double Tolerance = 1e-2;
    private const int DaysPerFactor = 6;

    // No series is scaled up by more than this, however little the market leaves of it.
    private const double LeastLeft = 0.05;
    private const double Ridge = 1e-6;

    /// <summary>Adds the scores to a design, by way of <paramref name="room"/>, which has the data's shape.</summary>
    public static void Find(
        WeightedSample data,
        ForecastUniverse universe,
        ReadOnlySpan<double> market,
        Clipping clipping,
        MatrixSpan room,
        Design design,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        int observed = design.Regressors.Count;
        MatrixSpan basis = scratch.TakeMatrix(data.Days, observed + 1);
        design.Regressors.Basis.CopyTo(basis.ColumnRange(0, observed));
        market.CopyTo(basis.Column(observed));
        if (GramSchmidt.Extend(basis, observed, scratch.Take<double>(observed + 1), scratch) < Design.Dependent)
        {
            basis.Column(observed).Clear();
        }

        AssetBatches.Run(
            new Job(data, universe, basis, new OwnDaysGram(data, basis, scratch), clipping, room), data.Assets, team);
        PrincipalComponents components = new(room, Gram.Smaller(room, team), universe.Established, observed, team);
        int count = Math.Min(components.CountFactors(data.EffectiveDays), (int)data.EffectiveDays / DaysPerFactor);
        components.SetScores(Math.Max(count, observed == 0 ? 1 : 0), Tolerance, design);
    }

    private readonly ref struct Job(
        WeightedSample data,
        ForecastUniverse universe,
        MatrixView basis,
        OwnDaysGram ownDays,
        Clipping clipping,
        MatrixSpan scaled) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ForecastUniverse _universe = universe;
        private readonly MatrixView _basis = basis;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly Clipping _clipping = clipping;
        private readonly MatrixSpan _scaled = scaled;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> coordinates = scratch.Take<double>(_basis.Columns);
            Span<double> ridge = scratch.Take(_basis.Columns, Ridge);
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> series = _scaled.Column(asset);
                if (!_universe.IsEstablished[asset])
                {
                    series.Clear();
                    continue;
                }

                Universe.History history = _data.Histories[asset];
                _data.Weigh(asset, series);
                KernelSet.Widest.Project(_basis, series, coordinates);
                if (history.HasGaps)
                {
                    _ownDays.Solve(_data, asset, ridge, coordinates, scratch);
                }

                KernelSet.Widest.Combine(-1, _basis, coordinates, series);
                _data.ClearGaps(asset, series);
                double left = _clipping.Standardize(series, history.Coverage);
                double unit = Math.Max(left, LeastLeft * _universe.Volatilities[asset]);
                TensorPrimitives.Multiply(series, left / unit, series);
                TensorPrimitives.MultiplyAdd(_basis.Column(_basis.Columns - 1), coordinates[^1] / unit, series, series);
            }
        }
    }
}
