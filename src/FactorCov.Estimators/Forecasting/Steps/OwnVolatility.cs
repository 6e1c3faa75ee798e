using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Scales each asset part of the way to its own recent volatility, relative to the others'. An asset that has grown
/// wilder has grown in its loadings too, sooner than a slow regression can see.
/// </summary>
/// <remarks>
/// An asset that has stopped goes the whole way, since no recent day speaks for its factors. So it keeps the risk that
/// it last had. That rises with the market's, and does not fall with it.
/// </remarks>
internal static class OwnVolatility
{
    private const double Pull = 0.4;

    // A square above this many times the usual for the asset and the day counts only as that much.
    private const double Jump = 6;

    // An asset whose specific share of variance is below this is used to hedge, and noise in its scale would spoil
    // that.
    private const double Hedge = 0.05;
    private const double Furthest = 30;

    /// <summary>Scales the loadings, a row for each asset, and the specific variances.</summary>
    public static void Apply(
        WeightedSample data,
        ForecastUniverse universe,
        TimeScales times,
        DaySizes days,
        ReadOnlySpan<double> factorVariances,
        MatrixSpan loadings,
        Span<double> specific,
        WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        ReadOnlySpan<double> slow = TimeScales.Weights(times.Slow, days.Attendance, team.Scratch);
        ReadOnlySpan<double> recent = TimeScales.Weights(times.Recent, days.Attendance, team.Scratch);
        Span<double> scales = team.Scratch.Take<double>(data.Assets);
        Span<double> sizesThen = team.Scratch.Take<double>(data.Assets);
        AssetBatches.Run(new Job(data, days.Sizes, slow, recent, scales, sizesThen), data.Assets, team);
        for (int asset = 0; asset < scales.Length; asset++)
        {
            scales[asset] = scales[asset] > 0 && specific[asset] > 0
                ? scales[asset] / (factorVariances[asset] + specific[asset])
                : 0;
        }

        double usual = universe.Typical(scales), sizeNow = TensorPrimitives.Dot(recent, days.Sizes);
        for (int asset = 0; asset < scales.Length; asset++)
        {
            if (data.Histories[asset].Days < ForecastUniverse.FewestReturns || scales[asset] == 0)
            {
                scales[asset] = 1;
                continue;
            }

            int silent = data.Days - 1 - data.Returns(asset).LastIndexOfAnyExcept(double.NaN);
            double share = specific[asset] / (factorVariances[asset] + specific[asset]);
            double pull = universe.IsEstablished[asset] ? Pull * share / (share + Hedge) : 0;
            double stale = silent == 0 ? 0 : 1 - DayWeights.Decay(silent, times.Recent);
            double ratio = scales[asset] / usual * double.Lerp(1, Math.Max(1, sizesThen[asset] / sizeNow), stale);
            scales[asset] = Math.Pow(Math.Clamp(ratio, 1 / Furthest, Furthest), double.Lerp(pull, 1, stale) / 2);
            specific[asset] *= scales[asset] * scales[asset];
        }

        loadings.ScaleRows(scales);
    }

    /// <summary>Each series' recent share of the days' sizes, and the size of its own recent days.</summary>
    private readonly ref struct Job(
        WeightedSample data,
        ReadOnlySpan<double> sizes,
        ReadOnlySpan<double> slow,
        ReadOnlySpan<double> recent,
        Span<double> shares,
        Span<double> sizesThen) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ReadOnlySpan<double> _sizes = sizes;
        private readonly ReadOnlySpan<double> _slow = slow;
        private readonly ReadOnlySpan<double> _recent = recent;
        private readonly Span<double> _shares = shares;
        private readonly Span<double> _sizesThen = sizesThen;

        public void Run(int first, int count, Workspace scratch)
        {
            int days = _data.Days;
            SeriesReader reader = new(days, scratch);
            Span<double> squares = scratch.Take<double>(days), limits = scratch.Take<double>(days);
            Span<double> perSize = scratch.Take<double>(days), recentSizes = scratch.Take<double>(days);
            TensorPrimitives.Multiply(_sizes, Jump, limits);
            TensorPrimitives.Divide(_slow, _sizes, perSize);
            TensorPrimitives.Multiply(_recent, _sizes, recentSizes);
            for (int asset = first; asset < first + count; asset++)
            {
                ReadOnlySpan<double> known = reader.Read(_data.Returns(asset), out ReadOnlySpan<double> present);
                TensorPrimitives.Multiply(known, known, squares);
                _shares[asset] = 0;
                if (TensorPrimitives.Dot<double>(squares, perSize) is > 0 and double total)
                {
                    double usual = total / TensorPrimitives.Dot(_slow, present);
                    Extremes.Clamp(squares, 1 / usual, limits);
                    double sizes = TensorPrimitives.Dot(recentSizes, present);
                    _shares[asset] = usual * TensorPrimitives.Dot(squares, _recent) / sizes;
                    _sizesThen[asset] = sizes / TensorPrimitives.Dot(_recent, present);
                }
            }
        }
    }
}
