using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The regression's residuals while components are sought in them: scaled in place for the basis, with forecasts in
/// their gaps. The forecasts serve only to find the scores. Loadings, variances and pairs come from real returns.
/// </summary>
internal sealed class ScaledResiduals(DayWeights weights, Universe universe, Design design, Regression regression)
{
    private const int MostRounds = 10;
    private const int DaysPerTask = 64;

    // Scores have settled when none moves out of their span by more than this share of its length.
    private const double Settled = 0.02;

    /// <summary>
    /// What each series must be multiplied by to give the residual in its own units; 0 for a zero series.
    /// </summary>
    private readonly Buffer<double> _units = new();

    /// <summary>Each series' standard deviation as it is now scaled.</summary>
    private readonly Buffer<double> _deviations = new();

    private readonly Carriers _carriers = new(weights, universe, design);

    /// <summary>Gives each series unit variance over its own days.</summary>
    public void Standardize()
    {
        _units.Assign(regression.Deviations);
        _deviations.Resize(universe.Count).Fill(1);
        for (int asset = 0; asset < universe.Count && universe.HasGaps; asset++)
        {
            Scale(asset, Math.Sqrt(universe.Members[asset].Coverage));
        }
    }

    /// <summary>Puts all series in one unit, that of the most volatile.</summary>
    public void RestoreVariances()
    {
        double largest = TensorPrimitives.Max<double>(_units.Span);
        for (int asset = 0; asset < universe.Count; asset++)
        {
            if (_units[asset] > 0)
            {
                Scale(asset, _deviations[asset] = _units[asset] / largest);
                _units[asset] = largest;
            }
        }
    }

    /// <summary>
    /// Alternates between forecasting the gaps from the design's scores and a step of subspace iteration on the result.
    /// Scores taken from the known residuals alone are too small on days when many assets are missing.
    /// </summary>
    public void FillGaps(Sample sample, WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan next = scratch.TakeMatrix(sample.Days, design.LatentFactors);
        MatrixSpan before = scratch.TakeMatrix(next.Rows, next.Columns);
        Span<double> overlaps = scratch.Take<double>(next.Columns);
        double moved = 1;
        for (int round = 0; round < MostRounds && moved > Settled; round++)
        {
            team.Run(new Job(this, sample, fill: true), regression.Tasks);
            team.Run(new ScoreJob(regression.Residuals, Loadings, next), WorkerTeam.TasksFor(sample.Days, DaysPerTask));
            design.Scores.View.CopyTo(before);
            next.View.CopyTo(design.Scores);
            _carriers.Judge(sample, Loadings, _deviations.Span, scratch);
            design.OrthonormalizeScores(scratch);
            moved = 0;
            for (int k = 0; k < next.Columns; k++)
            {
                KernelSet.Widest.Project(before, design.Scores.Column(k), overlaps);
                moved = Math.Max(moved, Math.Sqrt(Math.Max(0, 1 - TensorPrimitives.SumOfSquares<double>(overlaps))));
            }
        }
    }

    /// <summary>
    /// Regresses the scores out, which leaves the regression's residuals and coordinates as it defines them.
    /// </summary>
    public void RemoveScores(Sample sample, WorkerTeam team)
    {
        team.Run(new Job(this, sample, fill: false), regression.Tasks);
        if (universe.HasGaps && design.LatentFactors > 0)
        {
            _carriers.Correct(sample, Loadings, regression.Deviations, team.Scratch);
        }
    }

    private MatrixSpan Loadings =>
        regression.Coordinates.Block(design.FirstLatent, 0, design.LatentFactors, universe.Count);

    private void Scale(int asset, double factor) =>
        TensorPrimitives.Multiply(regression.Residuals.Column(asset), factor, regression.Residuals.Column(asset));

    private void Fill(Sample sample, int first, int count, Workspace scratch)
    {
        for (int asset = first; asset < first + count; asset++)
        {
            if (universe.Members[asset].HasGaps && _units[asset] > 0)
            {
                regression.Fit(sample, asset, scratch);
                Scale(
                    asset, regression.Deviations[asset] * Math.Sqrt(universe.Members[asset].Coverage) / _units[asset]);
                KernelSet.Widest.Combine(
                    1 / _units[asset], design.Scores, Loadings.Column(asset), regression.Residuals.Column(asset));
            }
        }

        KernelSet.Widest.Multiply(
            design.Scores.Transposed,
            regression.Residuals.ColumnRange(first, count),
            Loadings.ColumnRange(first, count),
            Update.Overwrite,
            scratch);
    }

    private void Remove(Sample sample, int first, int count, Workspace scratch)
    {
        MatrixSpan residuals = regression.Residuals.ColumnRange(first, count);
        MatrixSpan loadings = Loadings.ColumnRange(first, count);
        KernelSet.Widest.Multiply(design.Scores.Transposed, residuals, loadings, Update.Overwrite, scratch);
        KernelSet.Widest.Multiply(design.Scores, loadings, residuals, Update.Subtract, scratch);
        for (int asset = first; asset < first + count; asset++)
        {
            if (universe.Members[asset].HasGaps)
            {
                regression.Fit(sample, asset, scratch);
                continue;
            }

            double unit = _units[asset];
            TensorPrimitives.Multiply(loadings.Column(asset - first), unit, loadings.Column(asset - first));
            regression.Finish(asset, lengthBefore: unit > 0 ? regression.Deviations[asset] / unit : 0, unit);
        }
    }

    private readonly ref struct Job(ScaledResiduals series, Sample sample, bool fill) : IJob
    {
        private readonly Sample _sample = sample;

        public void Run(int task, Workspace scratch)
        {
            int first = task * Regression.AssetsPerTask;
            int count = Math.Min(Regression.AssetsPerTask, series._units.Length - first);
            if (fill)
            {
                series.Fill(_sample, first, count, scratch);
            }
            else
            {
                series.Remove(_sample, first, count, scratch);
            }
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
