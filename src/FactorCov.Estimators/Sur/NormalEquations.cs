using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The generalised least-squares system G x = b in orthonormal bases. With W = inv(S), block (i, j) of G is
/// W_ij Q_i' Q_j, and b_i = Q_i' sum_j W_ij u_j. The u_j are the least-squares residuals, not the responses, so x is
/// only the correction to least squares, and a large coefficient costs it no digits.
/// </summary>
internal abstract class NormalEquations(LeastSquares fits, ModelState covariance, WorkerTeam team)
{
    private const int TimesPerTask = 16;

    /// <summary>How the last correction's iteration ended, or null if it was found directly.</summary>
    public Convergence? Outcome { get; protected set; }

    protected LeastSquares Fits => fits;

    protected ModelState Covariance => covariance;

    protected WorkerTeam Team => team;

    /// <summary>Writes x for the covariance as it now stands.</summary>
    public void Correct(Span<double> x)
    {
        using (Team.Scratch.Enter())
        {
            MatrixSpan series = Team.Scratch.TakeMatrix(Fits.Times, Fits.Equations);
            Fits.Residuals.CopyTo(series);
            WeighAndProject(series, x);
        }

        Solve(x);
    }

    /// <summary>
    /// The variances r' inv(G) r of some coefficients, in ascending order, where r is each one's readout. This must
    /// follow <see cref="Correct"/>.
    /// </summary>
    public abstract double[] Variances(int[] coefficients);

    /// <summary>x = inv(G) x.</summary>
    protected abstract void Solve(Span<double> x);

    /// <summary>result_i = Q_i' sum_j W_ij series_j. The series are overwritten.</summary>
    protected void WeighAndProject(MatrixSpan series, Span<double> result)
    {
        Team.Run(new WeighJob(Covariance.Inverse, series), WorkerTeam.TasksFor(series.Rows, TimesPerTask));
        for (int i = 0; i < Fits.Equations; i++)
        {
            KernelSet.Widest.Project(Fits.Basis(i), series.Column(i), result[Fits.Terms(i)]);
        }
    }

    /// <summary>Each time is one solve with the sparse factor of S, so W is not needed.</summary>
    private readonly ref struct WeighJob(Woodbury inverse, MatrixSpan series) : IJob
    {
        private readonly MatrixSpan _series = series;

        public void Run(int task, Workspace scratch)
        {
            int first = task * TimesPerTask, times = Math.Min(TimesPerTask, _series.Rows - first);
            MatrixSpan rows = _series.Block(first, 0, times, _series.Columns);
            MatrixSpan columns = scratch.TakeMatrix(_series.Columns, times);
            rows.View.TransposeTo(columns);
            inverse.Solve(columns, scratch);
            columns.View.TransposeTo(rows);
        }
    }
}
