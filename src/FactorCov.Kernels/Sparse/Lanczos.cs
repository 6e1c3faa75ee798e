using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// The smallest eigenvalues of a sparse matrix by the Lanczos recurrence. It keeps three vectors and does not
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

    // A repeat that is still on its way to an eigenvalue has next to none of the start in it. Those that have arrived
    // agree far more closely than this.
    private const double Repeat = 1e-8;

    private const int StepsAtOnce = 32;

    /// <summary>Finds the smallest eigenvalue of a matrix whose entries are of order 1.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="critical">
    /// Near and below this level the iteration runs to a residual of 1e-9. Above it, the value is good to about 1e-5.
    /// </param>
    /// <param name="scratch">Scratch.</param>
    public static double SmallestEigenvalue(SparseSymmetric matrix, double critical, Workspace scratch) =>
        Smallest(matrix, critical, [], default, scratch).Value;

    /// <summary>The same, and the eigenpairs below the critical level, for which it takes the steps again.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="critical">The level.</param>
    /// <param name="values">Receives as many as there is room for, in ascending order.</param>
    /// <param name="vectors">Receives their unit vectors.</param>
    /// <param name="scratch">Scratch.</param>
    public static (double Value, int Pairs) Smallest(
        SparseSymmetric matrix, double critical, Span<double> values, MatrixSpan vectors, Workspace scratch)
    {
        if (matrix.Entries.IsEmpty && values.IsEmpty)
        {
            return (TensorPrimitives.Min(matrix.Diagonal), 0);
        }

        using Workspace.Frame frame = scratch.Enter();
        Span<double> alphas = scratch.Take<double>(MostSteps), betas = scratch.Take<double>(MostSteps);
        MatrixSpan basis = scratch.TakeMatrix(matrix.Order, 3), ritz = scratch.TakeMatrix(MostSteps, values.Length + 1);
        double estimate = double.NaN;
        for (int steps = 1, nextCheck = 2 * StepsBetweenChecks; ; steps++)
        {
            if (Step(matrix, basis, steps - 1, alphas, betas) > 1e-10 && steps < nextCheck)
            {
                continue;
            }

            Tridiagonal projected = new(alphas[..steps], betas[..steps]);
            MatrixSpan coordinates = ritz.Block(0, 0, steps, ritz.Columns);
            (double value, double residual) = RitzPair(projected, 0, betas[steps - 1], coordinates, scratch);
            bool isFar = value > critical + 0.01;
            estimate = double.IsNaN(estimate) && residual <= Estimated ? value : estimate;
            if (residual <= (isFar ? Confirmed : Exact) || steps == MostSteps)
            {
                (int pairs, bool areAll) = Below(critical, projected, betas[steps - 1], values, coordinates, scratch);
                if (areAll || steps == MostSteps)
                {
                    Expand(matrix, coordinates.ColumnRange(0, pairs), vectors.ColumnRange(0, pairs), scratch);
                    return (isFar && estimate - value <= Agreement ? estimate : value, pairs);
                }
            }

            nextCheck = Math.Min(MostSteps, steps + Math.Max(StepsBetweenChecks, steps / 8));
        }
    }

    /// <summary>One eigenvalue of the projection and its residual. Its vector goes in the first column.</summary>
    private static (double Value, double Residual) RitzPair(
        Tridiagonal projected, int smaller, double beta, MatrixSpan coordinates, Workspace scratch)
    {
        double value = KernelSet.Widest.Eigenvalue(projected, rank: coordinates.Rows - 1 - smaller);
        InverseIteration.Eigenvector(projected, value, coordinates.ColumnRange(0, 1), 0, scratch);
        return (value, beta * Math.Abs(coordinates.Column(0)[^1]));
    }

    /// <summary>Lists the distinct pairs below a level, up to the first that has not yet converged.</summary>
    private static (int Pairs, bool AreAll) Below(
        double level, Tridiagonal projected, double beta, Span<double> values, MatrixSpan coordinates,
            Workspace scratch)
    {
        int pairs = 0;
        for (int smaller = 0; pairs < values.Length && smaller < coordinates.Rows; smaller++)
        {
            MatrixSpan next = coordinates.ColumnRange(pairs, 1);
            (double value, double residual) = RitzPair(projected, smaller, beta, next, scratch);
            bool isRepeat = pairs > 0 && (value - values[pairs - 1] < Repeat || Math.Abs(next[0, 0]) < Repeat);
            if (value >= level || (!isRepeat && residual > Confirmed))
            {
                return (pairs, value >= level);
            }

            (values[pairs], pairs) = (value, pairs + (isRepeat ? 0 : 1));
        }

        return (pairs, true);
    }

    /// <summary>Takes the steps again, to turn coordinates along them into unit vectors.</summary>
    private static void Expand(SparseSymmetric matrix, MatrixView coordinates, MatrixSpan vectors, Workspace scratch)
    {
        Span<double> alphas = scratch.Take<double>(MostSteps), betas = scratch.Take<double>(MostSteps);
        MatrixSpan basis = scratch.TakeMatrix(vectors.Rows, 3), steps = scratch.TakeMatrix(vectors.Rows, StepsAtOnce);
        vectors.Clear();
        for (int first = 0; first < coordinates.Rows && vectors.Columns > 0; first += StepsAtOnce)
        {
            int count = Math.Min(StepsAtOnce, coordinates.Rows - first);
            for (int step = first; step < first + count; step++)
            {
                Step(matrix, basis, step, alphas, betas);
                basis.Column((step + 1) % 3).CopyTo(steps.Column(step - first));
            }

            MatrixView part = coordinates.Block(first, 0, count, vectors.Columns);
            KernelSet.Widest.Multiply(steps.ColumnRange(0, count), part, vectors, Update.Add, scratch);
        }

        for (int k = 0; k < vectors.Columns; k++)
        {
            GramSchmidt.Normalize(vectors.Column(k));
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
