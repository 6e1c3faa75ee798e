using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Limits a series to a few deviations of its day. One jump then neither makes a correlation nor hides one.
/// </summary>
internal readonly ref struct Clipping
{
    private const double Deviations = 3;

    // A large jump swells the deviation that it is measured against, so it takes a few passes to bring down.
    private const int MostPasses = 4;
    private const double Settled = 0.95;

    private readonly ReadOnlySpan<double> _limits;

    /// <summary>The limits live in the caller's frame of scratch.</summary>
    public Clipping(WeightedSample data, ReadOnlySpan<double> sizes, Workspace scratch)
    {
        Span<double> limits = scratch.Take<double>(data.Days);
        double mean = 0;
        for (int day = 0; day < limits.Length; day++)
        {
            mean += data.Roots[day] * data.Roots[day] * sizes[day];
        }

        TensorPrimitives.Sqrt(sizes, limits);
        TensorPrimitives.Multiply(limits, data.Roots, limits);
        TensorPrimitives.Multiply(limits, Deviations / Math.Sqrt(mean), limits);
        _limits = limits;
    }

    /// <summary>
    /// Clips a weighted series, and leaves it with unit variance over its own days, unless it is zero.
    /// </summary>
    /// <returns>Its standard deviation without the jumps.</returns>
    public double Standardize(Span<double> series, double coverage)
    {
        double own = Math.Sqrt(coverage), left = TensorPrimitives.Norm(series) / own, deviation = left;
        if (!(left > 0))
        {
            return 0;
        }

        for (int pass = 0; pass == 0 || (pass < MostPasses && left < Settled); pass++)
        {
            Extremes.Clamp(series, 1 / left, _limits);
            deviation *= left = TensorPrimitives.Norm(series) / own;
        }

        TensorPrimitives.Multiply(series, 1 / left, series);
        return deviation;
    }

    /// <summary>
    /// Writes the established assets' series as a sweep wants them: weighted, clipped, of unit length.
    /// </summary>
    /// <param name="data">The weights and gaps.</param>
    /// <param name="series">Days by assets, not weighted.</param>
    /// <param name="established">The others become zero.</param>
    /// <param name="destination">Days by assets.</param>
    /// <param name="deviations">Receives each series' standard deviation without the jumps.</param>
    /// <param name="team">The threads.</param>
    public void ForSweep(
        WeightedSample data,
        MatrixView series,
        ReadOnlySpan<bool> established,
        MatrixSpan destination,
        Span<double> deviations,
        WorkerTeam team) =>
        AssetBatches.Run(new Job(this, data, series, established, destination, deviations), data.Assets, team);

    private readonly ref struct Job(
        Clipping clipping,
        WeightedSample data,
        MatrixView series,
        ReadOnlySpan<bool> established,
        MatrixSpan destination,
        Span<double> deviations) : IAssetJob
    {
        private readonly Clipping _clipping = clipping;
        private readonly WeightedSample _data = data;
        private readonly MatrixView _series = series;
        private readonly ReadOnlySpan<bool> _established = established;
        private readonly MatrixSpan _destination = destination;
        private readonly Span<double> _deviations = deviations;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> clipped = _destination.Column(asset);
                if (!_established[asset])
                {
                    clipped.Clear();
                    _deviations[asset] = 0;
                    continue;
                }

                _data.Weigh(asset, _series.Column(asset), clipped);
                _deviations[asset] = _clipping.Standardize(clipped, _data.Histories[asset].Coverage);
                if (_data.Histories[asset].HasGaps)
                {
                    GramSchmidt.Normalize(clipped);
                }
            }
        }
    }
}
