using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Eigenvectors of a tridiagonal matrix whose eigenvalues are known to rounding.</summary>
internal static class InverseIteration
{
    // Each solve gains nearly all sixteen digits. The later ones restore what orthogonalising within a cluster loses.
    private const int Solves = 3;

    /// <summary>Writes a unit eigenvector to one column, orthogonal to the columns before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Eigenvector(
        Tridiagonal matrix, double eigenvalue, MatrixSpan vectors, int column, Workspace scratch)
    {
        Guard.That(vectors.Rows == matrix.Order);
        using Workspace.Frame frame = scratch.Enter();
        Span<Row> rows = scratch.Take<Row>(matrix.Order);
        Span<double> coordinates = scratch.Take<double>(column + 1), x = vectors.Column(column);
        Factor(matrix, eigenvalue, rows);
        StartingVector.Fill(x, seed: column);
        for (int solve = 0; solve < Solves; solve++)
        {
            Solve(rows, x);
            GramSchmidt.Extend(vectors, column, coordinates, scratch);
        }
    }

    /// <summary>Gaussian elimination of (matrix - shift I) / bound, with row exchanges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Factor(Tridiagonal matrix, double shift, Span<Row> rows)
    {
        // The shift makes the matrix singular on purpose; a pivot of rounding size stands in for zero.
        const double SmallestPivot = 2e-16;
        double scale = matrix.Bound > 0 ? 1 / matrix.Bound : 1;
        double pivot = (matrix.Diagonal[0] - shift) * scale, right = matrix.OffDiagonal[0] * scale;
        for (int i = 0; i < rows.Length; i++)
        {
            bool last = i == rows.Length - 1;
            double below = last ? 0 : matrix.OffDiagonal[i] * scale;
            double next = last ? 0 : (matrix.Diagonal[i + 1] - shift) * scale;
            double nextRight = last ? 0 : matrix.OffDiagonal[i + 1] * scale;
            pivot = Math.Abs(pivot) < SmallestPivot ? Math.CopySign(SmallestPivot, pivot) : pivot;
            if (Math.Abs(pivot) >= Math.Abs(below))
            {
                rows[i] = new Row(1 / pivot, right, 0, below / pivot, Exchanged: false);
                (pivot, right) = (next - (rows[i].Multiplier * right), nextRight);
            }
            else
            {
                rows[i] = new Row(1 / below, next, nextRight, pivot / below, Exchanged: true);
                (pivot, right) = (right - (rows[i].Multiplier * next), -rows[i].Multiplier * nextRight);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(ReadOnlySpan<Row> rows, Span<double> x)
    {
        for (int i = 0; i < x.Length - 1; i++)
        {
            (double top, double bottom) = rows[i].Exchanged ? (x[i + 1], x[i]) : (x[i], x[i + 1]);
            (x[i], x[i + 1]) = (top, bottom - (rows[i].Multiplier * top));
        }

        double first = 0, second = 0;
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = (x[i] - (rows[i].Second * second) - (rows[i].First * first)) * rows[i].Reciprocal;
            (first, second) = (x[i], first);
        }
    }

    /// <summary>
    /// A row of U, as its pivot's reciprocal and the two entries after it, and the step of L below it.
    /// </summary>
    private readonly record struct Row(
        double Reciprocal, double First, double Second, double Multiplier, bool Exchanged);
}
