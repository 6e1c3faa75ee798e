using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Scales each asset part of the way to its own recent volatility, relative to the others'. An asset that has grown
/// wilder has grown in its loadings too, sooner than a slow regression can see.
/// </summary>
/// <remarks>
/// An asset that has stopped goes the whole way, since no recent day speaks for its factors. So it keeps the risk that
/// it last had, or its average if that is more. That rises with the market's, and does not fall with it.
/// </remarks>
internal static class OwnVolatility
{
    /// <summary>The result lives in the caller's frame of the team's scratch.</summary>
    public static AssetVariances Follow(
        in ForecastSeries series, in Spreads spreads, AssetVariances before, WorkerTeam team)
    {
        WeightedSample data = spreads.All;
        Workspace scratch = team.Scratch;
        Span<double> common = scratch.Take<double>(data.Assets), specific = scratch.Take<double>(data.Assets);
        using Workspace.Frame frame = scratch.Enter();
        ReadOnlySpan<double> recent = TimeScales.Weights(series.Times.Recent, series.Days.Attendance, scratch);
        Span<double> ratios = scratch.Take(data.Assets, 0.0), sizesThen = scratch.Take<double>(data.Assets);
        AssetBatches.Run(new Job(spreads, series.Days.Sizes, recent, ratios, sizesThen), data.Assets, team);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            ratios[asset] = ratios[asset] > 0 ? ratios[asset] / before.Total(asset) : 0;
        }

        double usual = series.Typical(ratios), sizeNow = TensorPrimitives.Dot(recent, series.Days.Sizes);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            double scale = 1;
            if (ratios[asset] > 0)
            {
                double stale = 1 - DayWeights.Decay(data.SilentDays(asset), series.Times.Recent);
                double share = before.Specific[asset] / before.Total(asset);
                double pull = series.IsEstablished[asset] ? Tuning.OwnPull * share / (share + Tuning.HedgeShare) : 0;
                double ratio = ratios[asset] / usual;
                double last = ratio * Math.Max(1, sizesThen[asset] / sizeNow);
                last = Math.Max(last, spreads.Variances[asset] / before.Total(asset) / usual);
                ratio = Math.Clamp(double.Lerp(ratio, last, stale), 1 / Tuning.FurthestPull, Tuning.FurthestPull);
                scale = Math.Pow(ratio, double.Lerp(pull, 1, stale));
            }

            (common[asset], specific[asset]) = (scale * before.Common[asset], scale * before.Specific[asset]);
        }

        return new AssetVariances(common, specific);
    }

    /// <summary>Each series' recent variance on an ordinary day, and the size of its own recent days.</summary>
    private readonly ref struct Job(
        Spreads spreads,
        ReadOnlySpan<double> sizes,
        ReadOnlySpan<double> recent,
        Span<double> own,
        Span<double> sizesThen)
        : IAssetJob
    {
        private readonly WeightedSample _data = spreads.All;
        private readonly ReadOnlySpan<double> _variances = spreads.Variances;
        private readonly ReadOnlySpan<double> _sizes = sizes;
        private readonly ReadOnlySpan<double> _recent = recent;
        private readonly Span<double> _own = own;
        private readonly Span<double> _sizesThen = sizesThen;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> limits = scratch.Take<double>(_data.Days), bySize = scratch.Take<double>(_data.Days);
            Span<double> squares = scratch.Take<double>(_data.Days), present = scratch.Take<double>(_data.Days);
            TensorPrimitives.Multiply(_sizes, Tuning.LargestOwnSquare, limits);
            TensorPrimitives.Multiply(_sizes, _recent, bySize);
            for (int asset = first; asset < first + count; asset++)
            {
                if (_variances[asset] > 0 && _data.Histories[asset].Days >= Cleaning.FewestReturns)
                {
                    squares.Clear();
                    present.Clear();
                    DaySizes.Add(_data.Returns(asset), _variances[asset], limits, squares, present);
                    double sizes = TensorPrimitives.Dot<double>(present, bySize);

                    // An asset that often jumps would always look calm, so half of what the limit takes is given back.
                    double kept = TensorPrimitives.Dot(squares, _data.Weights) / _data.Histories[asset].Coverage;
                    _own[asset] = _variances[asset] * TensorPrimitives.Dot(squares, _recent) / sizes / Math.Sqrt(kept);
                    _sizesThen[asset] = sizes / TensorPrimitives.Dot(present, _recent);
                }
            }
        }
    }
}
