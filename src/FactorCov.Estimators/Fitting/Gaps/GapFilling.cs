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
    private const int DaysPerTask = 64;

    // Scores have settled when none moves out of their span by more than this share of its length.
    private const double Settled = 0.02;

    /// <summary>Fills the series' gaps, improves the design's scores, and judges where they can be seen.</summary>
    public static void Run(
        WeightedSample data, ScaledResiduals series, Design design, FactorVisibility visibility, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan next = scratch.TakeMatrix(data.Days, design.Scores.Columns);
        MatrixSpan before = scratch.TakeMatrix(next.Rows, next.Columns);
        MatrixView loadings = series.Result.LatentLoadings(design.Regressors);
        Span<double> overlaps = scratch.Take<double>(next.Columns);
        double moved = 1;
        for (int round = 0; round < MostRounds && moved > Settled; round++)
        {
            AssetBatches.Run(new FillJob(data, design.Regressors, series), data.Assets, team);
            team.Run(new ScoreJob(series.Series, loadings, next), WorkerTeam.TasksFor(data.Days, DaysPerTask));
            design.Scores.View.CopyTo(before);
            next.View.CopyTo(design.Scores);
            visibility.Judge(data, loadings, series.Deviations, design.Scores, scratch);
            design.OrthonormalizeScores(scratch);
            moved = 0;
            for (int k = 0; k < next.Columns; k++)
            {
                KernelSet.Widest.Project(before, design.Scores.Column(k), overlaps);
                moved = Math.Max(moved, Math.Sqrt(Math.Max(0, 1 - TensorPrimitives.SumOfSquares<double>(overlaps))));
            }
        }
    }

    private readonly ref struct FillJob(WeightedSample data, Regressors regressors, ScaledResiduals series) : IAssetJob
    {
        private readonly WeightedSample _data = data;
        private readonly Regressors _regressors = regressors;
        private readonly ScaledResiduals _series = series;

        public void Run(int first, int count, Workspace scratch)
        {
            RegressionResult result = _series.Result;
            MatrixSpan loadings = result.LatentLoadings(_regressors);
            for (int asset = first; asset < first + count; asset++)
            {
                (Universe.History history, double unit) = (_data.Histories[asset], _series.Units[asset]);
                if (history.HasGaps && unit > 0)
                {
                    Regression.Fit(_data, asset, _regressors, result, scratch);
                    _series.Scale(asset, result.Deviations[asset] * Math.Sqrt(history.Coverage) / unit);
                    KernelSet.Widest.Combine(
                        1 / unit, _regressors.Scores, loadings.Column(asset), _series.Series.Column(asset));
                }
            }

            KernelSet.Widest.Multiply(
                _regressors.Scores.Transposed,
                _series.Series.ColumnRange(first, count),
                loadings.ColumnRange(first, count),
                Update.Overwrite,
                scratch);
        }
    }

    private readonly ref struct ScoreJob(MatrixView residuals, MatrixView loadings, MatrixSpan scores) : IJob
    {
        private readonly MatrixView _residuals = residuals;
        private readonly MatrixView _loadings = loadings;
        private readonly MatrixSpan _scores = scores;

        public void Run(int task, Workspace scratch)
        {
            int first = task * DaysPerTask, days = Math.Min(DaysPerTask, _residuals.Rows - first);
            KernelSet.Widest.Multiply(
                _residuals.Block(first, 0, days, _residuals.Columns),
                _loadings.Transposed,
                _scores.Block(first, 0, days, _scores.Columns),
                Update.Overwrite,
                scratch);
        }
    }
}
