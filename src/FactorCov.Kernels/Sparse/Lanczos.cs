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

    // A small residual proves only that some eigenvalue is near. A blend of the two smallest has one too, if they are
    // close or the start all but lacks the smallest. So an estimate stands only once further steps have confirmed it.
    // Of 2,479 small random markets, the worst was off by 2e-4 at the first residual and by 3e-11 at the second.
    private const double Estimated = 1e-4, Confirmed = 1e-6, Agreement = 1e-5, Exact = 1e-9;

    /// <summary>Finds the smallest eigenvalue of a matrix whose entries are of order 1.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="critical">
    /// Near and below this level the iteration runs to a residual of 1e-9. Above it, the value is good to about 1e-5.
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
        double estimate = double.NaN;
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
            bool isFar = value > critical + 0.01;
            estimate = double.IsNaN(estimate) && residual <= Estimated ? value : estimate;
            if (residual <= (isFar ? Confirmed : Exact) || steps == MostSteps)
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

                return isFar && estimate - value <= Agreement ? estimate : value;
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
