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
    private const int ShortGap = 8;

    // An asset that lacks little needs no equations of its own: a step from its last filling does nearly as well.
    private const double NearlyWhole = 0.9;

    // Each task sums its assets' part of the next scores, while their series are still in the cache.
    private const int Tasks = 8;
    private const int AssetsAtOnce = 120;

    // Scores have settled when none moves out of their span by more than this share of its length.
    // A stage that another follows needs less.
    private const double Settled = 0.02;
    private const double NearlySettled = 0.035;

    /// <summary>Fills the series' gaps, improves the design's scores, and judges where they can be seen.</summary>
    public static void Run(
        WeightedSample data,
        ScaledResiduals series,
        Design design,
        FactorVisibility visibility,
        bool isLast,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan scores = design.Scores, before = scratch.TakeMatrix(scores.Rows, scores.Columns);
        int tasks = Math.Min(Tasks, AssetBatches.Count(data.Assets));
        MatrixSpan parts = scratch.TakeMatrix(scores.Rows, scores.Columns * tasks);
        MatrixSpan loadings = scratch.TakeMatrix(scores.Columns, data.Assets);
        Span<double> overlaps = scratch.Take<double>(scores.Columns);
        double moved = 1;
        for (int round = 0; round < MostRounds && moved > (isLast ? Settled : NearlySettled); round++)
        {
            using Workspace.Frame roundFrame = scratch.Enter();
            OwnDaysGram ownDays = new(data, design.Regressors.Basis, scratch);
            team.Run(new Job(data, design.Regressors, ownDays, series, loadings, parts), tasks);
            scores.View.CopyTo(before);
            for (int k = 0; k < scores.Columns; k++)
            {
                MatrixView byTask =
                    new(parts.Data[(k * parts.Stride)..], data.Days, tasks, scores.Columns * parts.Stride);
                byTask.SumColumnsTo(scores.Column(k));
            }

            visibility.Judge(data, loadings, series.Deviations, scores, team);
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
        WeightedSample data,
        Regressors regressors,
        OwnDaysGram ownDays,
        ScaledResiduals series,
        MatrixSpan loadings,
        MatrixSpan parts)
        : IJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly OwnDaysGram _ownDays = ownDays;
        private readonly ScaledResiduals _series = series;
        private readonly MatrixSpan _loadings = loadings;
        private readonly MatrixSpan _parts = parts;

        public void Run(int task, Workspace scratch)
        {
            int factors = _regressors.LatentFactors, tasks = _parts.Columns / factors;
            int start = task * _data.Assets / tasks, end = (task + 1) * _data.Assets / tasks;
            MatrixSpan products = scratch.TakeMatrix(_regressors.Count, AssetsAtOnce);
            MatrixSpan next = _parts.ColumnRange(task * factors, factors);
            next.Clear();
            for (int first = start; first < end; first += AssetsAtOnce)
            {
                int count = Math.Min(AssetsAtOnce, end - first);
                MatrixSpan batch = _series.Series.ColumnRange(first, count);
                MatrixSpan loadings = _loadings.ColumnRange(first, count);
                for (int j = 0; j < count; j++)
                {
                    if (_data.Histories[first + j].Coverage < NearlyWhole)
                    {
                        _data.ClearGaps(first + j, batch.Column(j));
                    }
                }

                KernelSet.Widest.Multiply(
                    _ownDays.ByDay, batch, products.ColumnRange(0, count), Update.Overwrite, scratch);
                for (int j = 0; j < count; j++)
                {
                    if (_data.Histories[first + j].HasGaps && _series.Units[first + j] > 0)
                    {
                        Fill(first + j, products.Column(j), scratch);
                    }

                    products.Column(j)[_regressors.FirstLatent..].CopyTo(loadings.Column(j));
                }

                KernelSet.Widest.Multiply(batch, loadings.Transposed, next, Update.Add, scratch);
            }
        }

        /// <summary>
        /// Refits one series on its own days, and turns its products with the regressors into its loadings. It keeps
        /// what the observed factors now leave, and its gaps get what the latent ones predict.
        /// </summary>
        private void Fill(int asset, Span<double> coordinates, Workspace scratch)
        {
            using Workspace.Frame frame = scratch.Enter();
            int known = _regressors.FirstLatent;
            Span<double> series = _series.Series.Column(asset);
            if (_data.Histories[asset].Coverage < NearlyWhole)
            {
                new OwnDaysRegression(_data, asset, _regressors, _ownDays, scratch).Solve(coordinates);
            }

            KernelSet.Widest.Combine(-1, _regressors.Basis.ColumnRange(0, known), coordinates[..known], series);
            int used = Math.Max(known, coordinates.LastIndexOfAnyExcept(0.0) + 1);
            foreach ((int first, int days) in _data.Gaps(asset))
            {
                Span<double> gap = series.Slice(first, days);
                if (days < ShortGap)
                {
                    KernelSet.Widest.Project(
                        _ownDays.ByDay.Block(known, first, used - known, days), coordinates[known..used], gap);
                }
                else
                {
                    gap.Clear();
                    KernelSet.Widest.Combine(
                        1, _regressors.Basis.Block(first, known, days, used - known), coordinates[known..used], gap);
                }
            }

            // The factors that a short history cannot support are still in its series.
            KernelSet.Widest.Project(
                _regressors.Basis.ColumnRange(used, coordinates.Length - used), series, coordinates[used..]);
        }
    }
}
