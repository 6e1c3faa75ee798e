using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// Solves with a sparse positive-definite matrix: by its Cholesky factor where that fits a memory budget, and by
/// conjugate gradients where it does not. Once prepared it is safe to share between threads.
/// </summary>
internal sealed class SparseSolver(SparseSymmetric matrix)
{
    /// <summary>The relative residual to which iterative solves run, after scaling to a unit diagonal.</summary>
    public const double Tolerance = 1e-13;

    private const int MostIterations = 20_000;

    private readonly SparseCholesky _cholesky = new();
    private readonly Buffer<double> _diagonal = new();

    public bool IsDirect { get; private set; }

    /// <summary>
    /// Chooses the method. This reads only the pattern, so the values may still change before factoring.
    /// </summary>
    public void Analyze(long budgetBytes, Workspace scratch) =>
        IsDirect = _cholesky.Shape.TryAnalyze(matrix, budgetBytes, scratch);

    /// <summary>
    /// Prepares to solve with the matrix, with another diagonal in place of its own. The iterative method has nothing
    /// to factor and reports no failure, so its caller must know that the matrix is definite.
    /// </summary>
    public Definiteness Factor(ReadOnlySpan<double> diagonal, DenseBackend backend, WorkerTeam team)
    {
        _diagonal.Assign(diagonal);
        return IsDirect ? _cholesky.Factor(matrix, diagonal, backend, team) : Definiteness.Proven;
    }

    /// <summary>The logarithm of the determinant. Only the direct method knows it.</summary>
    public double LogDeterminant()
    {
        Guard.That(IsDirect);
        return _cholesky.LogDeterminant();
    }

    /// <inheritdoc cref="SparseCholesky.MultiplyByRoot"/>
    public void MultiplyByRoot(Span<double> x, Workspace scratch)
    {
        Guard.That(IsDirect);
        _cholesky.MultiplyByRoot(x, scratch);
    }

    /// <summary>x = inv(matrix) x.</summary>
    /// <exception cref="InvalidOperationException">The iteration did not converge.</exception>
    public void Solve(Span<double> x, Workspace scratch)
    {
        if (IsDirect)
        {
            _cholesky.Solve(x, scratch);
            return;
        }

        Convergence outcome =
            ConjugateGradient.Solve(new Jacobi(matrix, _diagonal), x, Tolerance, MostIterations, scratch);
        if (!outcome.Converged)
        {
            throw new InvalidOperationException(
                FormattableString.Invariant($"The iterative solve stalled at a residual of {outcome.Residual:G2}. ")
                + "A larger memory budget allows a direct one.");
        }
    }

    /// <summary>columns = inv(matrix) columns, on the calling thread.</summary>
    public void Solve(MatrixSpan columns, Workspace scratch)
    {
        if (IsDirect)
        {
            KernelSet.Widest.Solve(_cholesky, columns, scratch);
            return;
        }

        for (int column = 0; column < columns.Columns; column++)
        {
            Solve(columns.Column(column), scratch);
        }
    }

    /// <summary>columns = inv(matrix) columns, on a team.</summary>
    public void Solve(MatrixSpan columns, WorkerTeam team)
    {
        int each = IsDirect ? KernelSet.Widest.Lanes : 1;
        team.Run(new Job(this, columns, each), WorkerTeam.TasksFor(columns.Columns, each));
    }

    private readonly ref struct Job(SparseSolver solver, MatrixSpan columns, int each) : IJob
    {
        private readonly MatrixSpan _columns = columns;

        public void Run(int task, Workspace scratch) =>
            solver.Solve(_columns.ColumnRange(task * each, Math.Min(each, _columns.Columns - (task * each))), scratch);
    }

    private readonly struct Jacobi(SparseSymmetric matrix, Buffer<double> diagonal) : ILinearSystem
    {
        public void Multiply(ReadOnlySpan<double> x, Span<double> result) => matrix.Multiply(diagonal.Span, x, result);

        public void Precondition(ReadOnlySpan<double> x, Span<double> result) =>
            TensorPrimitives.Divide(x, diagonal.Span, result);
    }
}
