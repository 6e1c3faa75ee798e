using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The first few principal components of the standardised returns, roughly: a few steps of subspace iteration from the
/// equal-weighted market. They serve to scale series and to see who lags, and enter no loading.
/// </summary>
internal static class MarketMoves
{
    /// <summary>
    /// Orthonormal, weighted columns in the caller's frame of the team's scratch. The market is first.
    /// </summary>
    public static MatrixView Find(
        WeightedSample data, ForecastUniverse universe, ReadOnlySpan<double> attendance, int count, WorkerTeam team)
    {
        MatrixSpan moves = team.Scratch.TakeMatrix(data.Days, Math.Min(count, universe.Established));
        using Workspace.Frame frame = team.Scratch.Enter();
        int batches = AssetBatches.Count(data.Assets);
        MatrixSpan parts = team.Scratch.TakeMatrix(data.Days, moves.Columns * batches);
        Span<double> coordinates = team.Scratch.Take<double>(moves.Columns);
        for (int k = 0; k < moves.Columns; k++)
        {
            StartingVector.Fill(moves.Column(k), seed: k);
        }

        // Among many assets the market stands far above the rest, and the iteration settles sooner.
        int steps = Math.Clamp(1000 / universe.Established, count == 1 ? 2 : 3, 8);
        for (int step = 0; step < steps; step++)
        {
            AssetBatches.Run(new Job(data, universe, moves, equalWeights: step == 0, parts), data.Assets, team);
            for (int k = 0; k < moves.Columns; k++)
            {
                parts.View.ColumnRange(k * batches, batches).SumColumnsTo(moves.Column(k));
                TensorPrimitives.Divide(moves.Column(k), attendance, moves.Column(k));
                if (GramSchmidt.Extend(moves, k, coordinates, team.Scratch) < Design.Dependent)
                {
                    moves.Column(k).Clear();
                }
            }
        }

        return moves;
    }

    private readonly ref struct Job(
        WeightedSample data, ForecastUniverse universe, MatrixView moves, bool equalWeights, MatrixSpan parts)
        : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ForecastUniverse _universe = universe;
        private readonly MatrixView _moves = moves;
        private readonly MatrixSpan _parts = parts;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixSpan series = scratch.TakeMatrix(_data.Days, count);
            MatrixSpan loadings = scratch.TakeMatrix(count, _moves.Columns);
            for (int j = 0; j < count; j++)
            {
                _data.Weigh(first + j, series.Column(j));
            }

            for (int k = 0; k < _moves.Columns; k++)
            {
                Span<double> along = loadings.Column(k);
                KernelSet.Widest.Project(series, _moves.Column(k), along);
                for (int j = 0, asset = first; j < count; j++, asset++)
                {
                    double volatility = _universe.Volatilities[asset];
                    along[j] = !_universe.IsEstablished[asset] ? 0
                        : equalWeights && k == 0 ? 1 / volatility
                        : along[j] / (volatility * volatility * _data.Histories[asset].Coverage);
                }

                Span<double> part = _parts.Column((k * AssetBatches.Count(_data.Assets)) + (first / AssetBatches.Size));
                part.Clear();
                KernelSet.Widest.Combine(1, series, along, part);
            }
        }
    }
}
