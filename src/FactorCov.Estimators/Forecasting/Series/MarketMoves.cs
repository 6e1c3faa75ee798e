using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The first few principal components of the standardised returns, roughly: three steps of subspace iteration from the
/// equal-weighted market. They serve to scale series and to see who lags, and enter no loading.
/// </summary>
internal static class MarketMoves
{
    private const int Steps = 3;

    /// <summary>Orthonormal, weighted columns in the caller's frame of the team's scratch, the market first.</summary>
    public static MatrixView Find(ForecastSeries series, int count, WorkerTeam team)
    {
        WeightedSample data = series.Established;
        MatrixSpan moves = team.Scratch.TakeMatrix(data.Days, Math.Min(count, data.Assets));
        using Workspace.Frame frame = team.Scratch.Enter();
        int batches = AssetBatches.Count(data.Assets);
        MatrixSpan parts = team.Scratch.TakeMatrix(data.Days, moves.Columns * batches);
        Span<double> coordinates = team.Scratch.Take<double>(moves.Columns);
        for (int k = 0; k < moves.Columns; k++)
        {
            StartingVector.Fill(moves.Column(k), seed: k);
        }

        for (int step = 0; step < Steps; step++)
        {
            AssetBatches.Run(new Job(data, series.Volatilities, moves, isFirst: step == 0, parts), data.Assets, team);
            for (int k = 0; k < moves.Columns; k++)
            {
                parts.View.ColumnRange(k * batches, batches).SumColumnsTo(moves.Column(k));
                TensorPrimitives.Divide(moves.Column(k), series.Days.Attendance, moves.Column(k));
                if (GramSchmidt.Extend(moves, k, coordinates, team.Scratch) < Design.Dependent)
                {
                    moves.Column(k).Clear();
                }
            }
        }

        return moves;
    }

    private readonly ref struct Job(
        WeightedSample data, ReadOnlySpan<double> volatilities, MatrixView moves, bool isFirst, MatrixSpan parts)
        : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly ReadOnlySpan<double> _volatilities = volatilities;
        private readonly MatrixView _moves = moves;
        private readonly MatrixSpan _parts = parts;

        public void Run(int first, int count, Workspace scratch)
        {
            MatrixView series = _data.Weigh(first, count, scratch);
            Span<double> along = scratch.Take<double>(count);
            for (int k = 0; k < _moves.Columns; k++)
            {
                KernelSet.Widest.Project(series, _moves.Column(k), along);
                for (int j = 0; j < count; j++)
                {
                    Universe.History history = _data.Histories[first + j];
                    double volatility = _volatilities[history.Column];
                    along[j] = (isFirst && k == 0 ? 1 : along[j] / (volatility * history.Coverage)) / volatility;
                }

                Span<double> part = _parts.Column((k * AssetBatches.Count(_data.Assets)) + (first / AssetBatches.Size));
                part.Clear();
                KernelSet.Widest.Combine(1, series, along, part);
            }
        }
    }
}
