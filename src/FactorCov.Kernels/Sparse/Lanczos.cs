using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// The smallest eigenvalue of a sparse matrix by the Lanczos recurrence. It keeps three vectors and does not
/// reorthogonalise: lost orthogonality only repeats eigenvalues that have already converged.
/// </summary>
internal static class Lanczos
{
    private const int MostSteps = 4096;
    private const int StepsBetweenChecks = 8;

    /// <summary>Finds the smallest eigenvalue of a matrix whose entries are of order 1.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="critical">
    /// Near and below this level the iteration runs to a residual of 1e-9, and above it to 1e-4. The error is at most
    /// the residual, and usually near its square.
    /// </param>
    /// <param name="scratch">Scratch.</param>
    public static double SmallestEigenvalue(SparseSymmetric matrix, double critical, Workspace scratch)
    {
        if (matrix.Entries.IsEmpty)
        {
            return TensorPrimitives.Min(matrix.Diagonal);
        }

        using Workspace.Frame frame = scratch.Enter();
        Span<double> alphas = scratch.Take<double>(MostSteps), betas = scratch.Take<double>(MostSteps);
        MatrixSpan basis = scratch.TakeMatrix(matrix.Order, 3), ritz = scratch.TakeMatrix(MostSteps, 1);
        basis.Clear();
        StartingVector.Fill(basis.Column(1), seed: 0);
        GramSchmidt.Normalize(basis.Column(1));
        double beta = 0;
        for (int steps = 1, nextCheck = 2 * StepsBetweenChecks; ; steps++)
        {
            Span<double> previous = basis.Column((steps - 1) % 3), current = basis.Column(steps % 3);
            Span<double> next = basis.Column((steps + 1) % 3);
            matrix.Multiply(current, next);
            TensorPrimitives.MultiplyAdd(previous, -beta, next, next);
            double alpha = alphas[steps - 1] = TensorPrimitives.Dot(current, next);
            TensorPrimitives.MultiplyAdd(current, -alpha, next, next);
            beta = betas[steps - 1] = GramSchmidt.Normalize(next);
            Guard.That(double.IsFinite(beta));
            if (steps < nextCheck && beta > 1e-10)
            {
                continue;
            }

            Tridiagonal projected = new(alphas[..steps], betas[..steps]);
            double value = KernelSet.Widest.Eigenvalue(projected, rank: steps - 1);
            InverseIteration.Eigenvector(projected, value, ritz.Block(0, 0, steps, 1), 0, scratch);
            double residual = beta * Math.Abs(ritz[steps - 1, 0]);
            if (residual <= (value > critical + 0.01 ? 1e-4 : 1e-9) || steps == MostSteps)
            {
                return value;
            }

            nextCheck = Math.Min(MostSteps, steps + Math.Max(StepsBetweenChecks, steps / 8));
        }
    }
}
