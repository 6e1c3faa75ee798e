using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The norms in which covariance estimates are judged. Each takes a symmetric matrix as p x p entries, usually an
/// estimate less the truth. The last two allocate scratch of that size.
/// </summary>
public static class MatrixNorms
{
    /// <summary>The largest absolute entry.</summary>
    public static double Max(ReadOnlySpan<double> matrix) =>
        Math.Abs(TensorPrimitives.MaxMagnitude(Symmetric(matrix, nameof(matrix)).Data));

    /// <summary>The largest absolute eigenvalue.</summary>
    public static double Operator(ReadOnlySpan<double> matrix) =>
        Operator(Symmetric(matrix, nameof(matrix)), new Workspace());

    /// <summary>
    /// ||Sigma^(-1/2) A Sigma^(-1/2)||_F / sqrt(p): an error A relative to the risk in each direction.
    /// </summary>
    /// <param name="matrix">A.</param>
    /// <param name="sigma">Sigma, which must be positive definite.</param>
    public static double Sigma(ReadOnlySpan<double> matrix, ReadOnlySpan<double> sigma)
    {
        MatrixView error = Symmetric(matrix, nameof(matrix));
        if (sigma.Length != matrix.Length)
        {
            throw new ArgumentException(
                Invariant($"The matrices have {matrix.Length} and {sigma.Length} entries."), nameof(sigma));
        }

        Workspace scratch = new();
        MatrixSpan lower = scratch.TakeMatrix(error.Rows, error.Rows);
        Symmetric(sigma, nameof(sigma)).CopyTo(lower);
        if (KernelSet.Widest.Cholesky(lower, scratch) is { IsProven: false, FailedPivot: int row })
        {
            throw new ArgumentException(
                Invariant($"Sigma is not positive definite: its factorisation stops at row {row}."), nameof(sigma));
        }

        // Any root of Sigma gives the same Frobenius norm, so its Cholesky factor serves.
        int order = error.Rows;
        MatrixSpan half = scratch.TakeMatrix(order, order), whole = new(new double[matrix.Length], order, order);
        error.CopyTo(half);
        KernelSet.Widest.DivideByTranspose(half, lower, scratch);
        half.View.TransposeTo(whole);
        KernelSet.Widest.DivideByTranspose(whole, lower, scratch);
        return TensorPrimitives.Norm(whole.Data) / Math.Sqrt(order);
    }

    internal static double Operator(MatrixView matrix, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        SymmetricEigen eigen = new(matrix, scratch);
        return Math.Max(Math.Abs(eigen.Value(0)), Math.Abs(eigen.Value(matrix.Rows - 1)));
    }

    private static MatrixView Symmetric(ReadOnlySpan<double> entries, string name)
    {
        int order = (int)Math.Round(Math.Sqrt(entries.Length));
        if (order == 0 || (long)order * order != entries.Length)
        {
            throw new ArgumentException(Invariant($"{entries.Length} entries do not make a square matrix."), name);
        }

        // A difference of two matrices that are each symmetric to rounding is much less so, hence the loose tolerance.
        double tolerance = 1e-6 * Math.Abs(TensorPrimitives.MaxMagnitudeNumber(entries));
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                double below = entries[(j * order) + i], above = entries[(i * order) + j];
                if (!double.IsFinite(below - above) || Math.Abs(below - above) > tolerance)
                {
                    throw new ArgumentException(
                        Invariant($"The matrix must be finite and symmetric, but entry ({i}, ")
                        + Invariant($"{j}) is {below} and its mirror is {above}."),
                        name);
                }
            }
        }

        return new MatrixView(entries, order, order);
    }
}
