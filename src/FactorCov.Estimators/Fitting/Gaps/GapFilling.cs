using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Alternates between predicting the gaps from the scores and a step of subspace iteration on the result. Scores taken
/// from the known residuals alone are too small on days when many assets are missing.
/// </summary>
/// <remarks>The predictions serve only to find scores. Loadings, variances and pairs come from real returns.</remarks>
internal static class GapFilling
{
    private const int MostRounds = 10;

    // Each task sums its assets' part of the next scores, while their series are still in the cache.
    private const int Tasks = 16;

    // Scores have settled when none moves out of their span by more than this share of its length.
    private const double Settled = 0.07;

    /// <summary>Fills the series' gaps, improves the design's scores, and judges where they can be seen.</summary>
    public static void Run(
        WeightedSample data, ScaledResiduals series, Design design, FactorVisibility visibility, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan scores = design.Scores, before = scratch.TakeMatrix(scores.Rows, scores.Columns);
        int tasks = Math.Min(Tasks, AssetBatches.Count(data.Assets));
        MatrixSpan parts = scratch.TakeMatrix(scores.Rows, scores.Columns * tasks);
        MatrixView loadings = series.Result.LatentLoadings(design.Regressors);
        Span<double> overlaps = scratch.Take<double>(scores.Columns);
        double moved = 1;
        for (int round = 0; round < MostRounds && moved > Settled; round++)
        {
            using Workspace.Frame roundFrame = scratch.Enter();
            team.Run(new Job(data, design.Regressors, new OwnDaysGram(design.Regressors.Basis, scratch), series, parts), tasks);
            scores.View.CopyTo(before);
            for (int k = 0; k < scores.Columns; k++)
            {
                new MatrixView(parts.Data[(k * parts.Stride)..], parts.Rows, tasks, scores.Columns * parts.Stride).SumColumnsTo(scores.Column(k));
            }

            visibility.Judge(data, loadings, series.Deviations, scores, scratch);
            design.OrthonormalizeScores(scratch);
            moved = 0;
            for (int k = 0; k < scores.Columns; k++)
            {
                KernelSet.Widest.Project(before, scores.Column(k), overlaps);
                moved = Math.Max(moved, Math.Sqrt(Math.Max(0, 1 - TensorPrimitives.SumOfSquares<double>(overlaps))));
            }
        }
    }

    private readonly ref struct Job(
        WeightedSample data, Regressors regressors, OwnDaysGram ownDays, ScaledResiduals series, MatrixSpan parts) : IJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly ScaledResiduals _series = series;
        private readonly MatrixSpan _parts = parts;

        public void Run(int task, Workspace scratch)
        {
            int factors = _regressors.LatentFactors, tasks = _parts.Columns / factors;
            int start = task * _data.Assets / tasks, end = (task + 1) * _data.Assets / tasks;
            MatrixSpan products = scratch.TakeMatrix(_regressors.Count, AssetBatches.Size);
            MatrixSpan next = scratch.TakeMatrix(factors, _data.Days);
            next.Clear();
            for (int first = start; first < end; first += AssetBatches.Size)
            {
                int count = Math.Min(AssetBatches.Size, end - first);
                MatrixSpan batch = _series.Series.ColumnRange(first, count);
                MatrixSpan loadings = _series.Result.LatentLoadings(_regressors).ColumnRange(first, count);
                for (int j = 0; j < count; j++)
                {
                    _data.ClearGaps(first + j, batch.Column(j));
                }

                KernelSet.Widest.Multiply(_ownDays.ByDay, batch, products.ColumnRange(0, count), Update.Overwrite, scratch);
                for (int j = 0; j < count; j++)
                {
                    if (_data.Histories[first + j].HasGaps && _series.Units[first + j] > 0)
                    {
                        Fill(first + j, products.Column(j), scratch);
                    }

                    products.Column(j)[_regressors.FirstLatent..].CopyTo(loadings.Column(j));
                }

                KernelSet.Widest.Multiply(loadings, batch.Transposed, next, Update.Add, scratch);
            }

            next.View.TransposeTo(_parts.ColumnRange(task * factors, factors));
        }

        /// <summary>
        /// Refits one series on its own days, and turns its products with the regressors into its loadings. It keeps
        /// what the observed factors now leave, and its gaps get what the latent ones predict.
        /// </summary>
        private void Fill(int asset, Span<double> coordinates, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            int known = _regressors.FirstLatent;
            ReadOnlySpan<double> returns = _data.Returns(asset);
            Span<double> series = _series.Series.Column(asset);
            new OwnDaysRegression(_data, asset, _regressors, _ownDays, scratch).Solve(coordinates);
            KernelSet.Widest.Combine(-1, _regressors.Basis.ColumnRange(0, known), coordinates[..known], series);
            int used = coordinates.LastIndexOfAnyExcept(0.0) + 1;
            for (int day = 0, days; day < returns.Length; day += days)
            {
                days = Presence.RunLength(returns[day..]);
                if (double.IsNaN(returns[day]))
                {
                    MatrixView scores = _ownDays.ByDay.Block(known, day, Math.Max(0, used - known), days);
                    KernelSet.Widest.Project(scores, coordinates.Slice(known, scores.Rows), series.Slice(day, days));
                }
            }

            // The factors that a short history cannot support are still in its series.
            KernelSet.Widest.Project(_regressors.Basis.ColumnRange(Math.Max(known, used), coordinates.Length - Math.Max(known, used)), series, coordinates[Math.Max(known, used)..]);
        }
    }
}
