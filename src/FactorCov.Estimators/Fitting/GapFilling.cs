using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Principal components of data with gaps, by expectation-maximisation.
/// </summary>
/// <remarks>
/// Scores taken from the known residuals alone come out too small on days when many assets are missing. Each round
/// puts the components' own forecast into the gaps and takes one step of subspace iteration. The forecasts serve only
/// to find the scores: loadings, variances and pairs are then estimated from real returns.
/// </remarks>
internal static class GapFilling
{
    private const int MostRounds = 16;
    private const int DaysPerTask = 64;

    /// <summary>Improves the design's scores. Forecasts are left in the gaps of <paramref name="residuals"/>.</summary>
    public static void RefineScores(Sample sample, Universe universe, Design design, MatrixSpan residuals, WorkerTeam team)
    {
        // Each round shrinks an asset's error by the share of its days that is missing. Aim for one part in 100.
        double rounds = Math.Log(0.01) / Math.Log(Math.Clamp(universe.WidestGap, 0.001, 0.999));
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan loadings = team.Scratch.TakeMatrix(design.LatentFactors, residuals.Columns);
        for (int round = 0; round < Math.Min(rounds, MostRounds); round++)
        {
            team.Run(
                new ForecastJob(sample, universe, design, residuals, loadings),
                WorkerTeam.TasksFor(residuals.Columns, Regression.AssetsPerTask));
            team.Run(new ScoreJob(residuals, loadings, design), WorkerTeam.TasksFor(residuals.Rows, DaysPerTask));
            design.OrthonormalizeScores(team.Scratch);
        }
    }

    private readonly ref struct ForecastJob(
        Sample sample, Universe universe, Design design, MatrixSpan residuals, MatrixSpan loadings) : IJob
    {
        private readonly MatrixView _returns = sample.Returns;
        private readonly MatrixSpan _residuals = residuals;
        private readonly MatrixSpan _loadings = loadings;

        public void Run(int task, Workspace scratch)
        {
            int first = task * Regression.AssetsPerTask, count = Math.Min(Regression.AssetsPerTask, universe.Count - first);
            KernelSet.Widest.Multiply(
                design.Scores.Transposed, _residuals.ColumnRange(first, count), _loadings.ColumnRange(first, count), Update.Overwrite, scratch);
            Span<double> forecast = scratch.Take<double>(_residuals.Rows);
            for (int asset = first; asset < first + count; asset++)
            {
                if (universe.Members[asset].HasGaps)
                {
                    forecast.Clear();
                    KernelSet.Widest.Combine(1, design.Scores, _loadings.Column(asset), forecast);
                    ReadOnlySpan<double> returns = _returns.Column(universe.Members[asset].Column);
                    Span<double> residual = _residuals.Column(asset);
                    for (int day = 0; day < returns.Length; day++)
                    {
                        residual[day] = double.IsNaN(returns[day]) ? forecast[day] : residual[day];
                    }
                }
            }
        }
    }

    private readonly ref struct ScoreJob(MatrixView residuals, MatrixView loadings, Design design) : IJob
    {
        private readonly MatrixView _residuals = residuals;
        private readonly MatrixView _loadings = loadings;

        public void Run(int task, Workspace scratch)
        {
            int first = task * DaysPerTask, days = Math.Min(DaysPerTask, _residuals.Rows - first);
            KernelSet.Widest.Multiply(
                _residuals.Block(first, 0, days, _residuals.Columns),
                _loadings.Transposed,
                design.Scores.Block(first, 0, days, design.LatentFactors),
                Update.Overwrite,
                scratch);
        }
    }
}
