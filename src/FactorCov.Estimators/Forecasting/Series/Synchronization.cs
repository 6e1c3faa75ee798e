using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Moves what an asset does late, in answer to the market, back to the day that caused it. Sums over many days stay as
/// they were, and daily covariances become those of such sums. An asset changes only if its own returns show the delay.
/// </summary>
/// <remarks>
/// Of a move that comes d days late, a sum over H days catches 1 - d / H, so that is the share which is moved.
/// </remarks>
internal static class Synchronization
{
    /// <summary>The market, and for a horizon above 1 the contrasts that tell time zones apart.</summary>
    public static int MovesFor(int horizon) => horizon > 1 ? 3 : 1;

    /// <summary>Rewrites <paramref name="values"/>, which are the returns that the series read.</summary>
    public static void Run(in ForecastSeries series, MatrixView moves, MatrixSpan values, WorkerTeam team)
    {
        if (series.Times.Horizon == 1)
        {
            return;
        }

        WeightedSample data = series.All;
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan plain = team.Scratch.TakeMatrix(data.Days, moves.Columns);
        MatrixSpan lagged = team.Scratch.TakeMatrix(data.Days, moves.Columns);
        MatrixSpan laggedSquares = team.Scratch.TakeMatrix(data.Days, moves.Columns);
        for (int k = 0; k < moves.Columns; k++)
        {
            TensorPrimitives.Multiply(moves.Column(k), data.Gains, plain.Column(k));
            lagged[0, k] = 0;
            TensorPrimitives.Multiply(plain.Column(k)[..^1], data.Roots[1..], lagged.Column(k)[1..]);
            TensorPrimitives.Multiply(lagged.Column(k), lagged.Column(k), laggedSquares.Column(k));
        }

        AssetBatches.Run(new Job(series, moves.Column(0), plain, lagged, laggedSquares, values), data.Assets, team);
    }

    private readonly ref struct Job(
        ForecastSeries series,
        ReadOnlySpan<double> market,
        MatrixView moves,
        MatrixView lagged,
        MatrixView laggedSquares,
        MatrixSpan values) : IAssetJob
    {
        private readonly ForecastSeries _series = series;
        private readonly WeightedSample _data = series.All;
        private readonly int _horizon = series.Times.Horizon;
        private readonly ReadOnlySpan<double> _weightedMarket = market;
        private readonly MatrixView _moves = moves;
        private readonly MatrixView _lagged = lagged;
        private readonly MatrixView _laggedSquares = laggedSquares;
        private readonly MatrixSpan _values = values;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                if (_series.IsEstablished[asset])
                {
                    FillIdleDays(asset);
                    RemoveLag(asset, scratch);
                }
            }
        }

        /// <summary>A thinly traded asset's next trade makes up for what the market did while it was idle.</summary>
        private void FillIdleDays(int asset)
        {
            Span<double> returns = _values.Column(asset);
            ReadOnlySpan<double> market = _moves.Column(0);
            double idle = Tuning.Idle * _series.Volatilities[asset];
            double share = 1 - ((double)_series.Moves[asset] / _data.Histories[asset].Days);
            if (share < Tuning.ThinShare)
            {
                return;
            }

            ReadOnlySpan<double> weights = _data.Weights;
            double pending = 0, products = 0, squares = 0, late = 0, lateSquares = 0;
            for (int day = 0; day < returns.Length; day++)
            {
                if (Math.Abs(returns[day]) > idle)
                {
                    double weight = weights[day], since = pending + market[day];
                    double term = weight * pending * returns[day];
                    (products, squares) =
                        (products + (weight * since * returns[day]), squares + (weight * since * since));
                    (late, lateSquares) = (late + term, lateSquares + (term * term));
                }

                pending = Math.Abs(returns[day]) <= idle ? pending + market[day] : 0;
            }

            if (late * products <= 0 || late * late < Tuning.DelayEvidence * lateSquares)
            {
                return;
            }

            // The mean delay, where no delay counts for more than the horizon.
            double delay = (1 - Math.Pow(share, _horizon)) / (1 - share);
            double beta = products / squares * (1 - (delay / _horizon));
            pending = 0;
            for (int day = 0; day < returns.Length; day++)
            {
                (returns[day], pending) = Math.Abs(returns[day]) <= idle
                    ? (returns[day] + (beta * market[day]), pending + market[day])
                    : (returns[day] - (beta * pending), 0);
            }
        }

        /// <summary>A market that closes early answers the others on the next day.</summary>
        private void RemoveLag(int asset, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            Span<double> weighted = scratch.Take<double>(_data.Days);
            Span<double> slopes = scratch.Take<double>(_moves.Columns), sums = scratch.Take<double>(_moves.Columns);
            _data.Weigh(asset, weighted);
            KernelSet.Widest.Project(_lagged, weighted, slopes);

            // A market that bounces back is no lag, and would take risk away.
            if (slopes[0] * TensorPrimitives.Dot(_weightedMarket, weighted) <= 0)
            {
                return;
            }

            TensorPrimitives.Multiply(weighted, weighted, weighted);
            KernelSet.Widest.Project(_laggedSquares, weighted, sums);
            double evidence = 0, needed = slopes.Length * Tuning.DelayEvidence;
            for (int k = 0; k < slopes.Length; k++)
            {
                evidence += sums[k] > 0 ? slopes[k] * slopes[k] / sums[k] : 0;
            }

            if (evidence <= needed)
            {
                return;
            }

            Span<double> returns = _values.Column(asset);
            weighted.Fill(1);
            _data.ClearGaps(asset, weighted);
            KernelSet.Widest.Project(_laggedSquares, weighted, sums);
            for (int k = 0; k < slopes.Length; k++)
            {
                slopes[k] = sums[k] > 0 ? slopes[k] / sums[k] : 0;
            }

            double share = (1 - (1.0 / _horizon)) * (1 - Math.Pow(needed / evidence, 2));
            KernelSet.Widest.Combine(share, _moves, slopes, returns);
            KernelSet.Widest.Combine(-share, _moves.Block(0, 0, _data.Days - 1, slopes.Length), slopes, returns[1..]);
        }
    }
}
