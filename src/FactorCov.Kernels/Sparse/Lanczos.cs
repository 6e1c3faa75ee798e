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
    /// <param name="vector">
    /// Empty, or room for the unit eigenvector. That is written only if the value is below the critical level, and
    /// takes the steps a second time.
    /// </param>
    public static double SmallestEigenvalue(
        SparseSymmetric matrix, double critical, Workspace scratch, Span<double> vector = default)
    {
        Guard.That(vector.IsEmpty || vector.Length == matrix.Order);
        if (matrix.Entries.IsEmpty)
        {
            int smallest = TensorPrimitives.IndexOfMin(matrix.Diagonal);
            if (!vector.IsEmpty && matrix.Diagonal[smallest] < critical)
            {
                vector.Clear();
                vector[smallest] = 1;
            }

            return matrix.Diagonal[smallest];
        }

        using Workspace.Frame frame = scratch.Enter();
        Span<double> alphas = scratch.Take<double>(MostSteps), betas = scratch.Take<double>(MostSteps);
        MatrixSpan basis = scratch.TakeMatrix(matrix.Order, 3), ritz = scratch.TakeMatrix(MostSteps, 1);
        for (int steps = 1, nextCheck = 2 * StepsBetweenChecks; ; steps++)
        {
            double beta = Step(matrix, basis, steps - 1, alphas, betas);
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
                if (!vector.IsEmpty && value < critical)
                {
                    vector.Clear();
                    for (int step = 0; step < steps; step++)
                    {
                        Step(matrix, basis, step, alphas, betas);
                        TensorPrimitives.MultiplyAdd(basis.Column((step + 1) % 3), ritz[step, 0], vector, vector);
                    }

                    GramSchmidt.Normalize(vector);
                }

                return value;
            }

            nextCheck = Math.Min(MostSteps, steps + Math.Max(StepsBetweenChecks, steps / 8));
        }
    }

    /// <summary>
    /// Takes one step, of which 0 starts afresh, and returns its beta. The three columns of the basis take turns as the
    /// previous vector, the current one and the next.
    /// </summary>
    private static double Step(
        SparseSymmetric matrix, MatrixSpan basis, int step, Span<double> alphas, Span<double> betas)
    {
        Span<double> previous = basis.Column(step % 3), current = basis.Column((step + 1) % 3);
        Span<double> next = basis.Column((step + 2) % 3);
        if (step == 0)
        {
            previous.Clear();
            StartingVector.Fill(current, seed: 0);
            GramSchmidt.Normalize(current);
        }

        matrix.Multiply(current, next);
        TensorPrimitives.MultiplyAdd(previous, step == 0 ? 0 : -betas[step - 1], next, next);
        alphas[step] = TensorPrimitives.Dot(current, next);
        TensorPrimitives.MultiplyAdd(current, -alphas[step], next, next);
        betas[step] = GramSchmidt.Normalize(next);
        Guard.That(double.IsFinite(betas[step]));
        return betas[step];
    }
}
