using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>A root of a matrix that may be singular, whose rank does not depend on the units of its columns.</summary>
internal static class PivotedCholesky
{
    /// <summary>
    /// Writes G with G G' = matrix, but for what is left of each diagonal entry below a share of it. Rows keep their
    /// order, and those of the pivots make a lower triangle. Columns past the rank are zero.
    /// </summary>
    /// <param name="matrix">Symmetric, with both triangles.</param>
    /// <param name="negligible">That share.</param>
    /// <param name="root">Receives G, of the same shape.</param>
    /// <param name="pivots">Receives the independent columns, in the order of their elimination.</param>
    /// <param name="scratch">Scratch.</param>
    /// <returns>The rank.</returns>
    public static int Factor(MatrixView matrix, double negligible, MatrixSpan root, Span<int> pivots, Workspace scratch)
    {
        int order = matrix.Rows;
        Guard.That(matrix.Columns == order && root.Rows == order && root.Columns == order && pivots.Length == order);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> shares = scratch.Take<double>(order);
        MatrixSpan row = scratch.TakeMatrix(order, 1);
        root.Clear();
        for (int i = 0; i < order; i++)
        {
            shares[i] = matrix[i, i] > 0 ? 1 : 0;
        }

        int rank = 0;
        for (; rank < order && TensorPrimitives.IndexOfMax(shares) is int pivot && shares[pivot] > negligible; rank++)
        {
            Span<double> column = root.Column(rank);
            matrix.Column(pivot).CopyTo(column);
            root.View.Block(pivot, 0, 1, rank).TransposeTo(row.Block(0, 0, rank, 1));
            KernelSet.Widest.Combine(-1, root.ColumnRange(0, rank), row.Column(0)[..rank], column);
            TensorPrimitives.Divide(column, Math.Sqrt(column[pivot]), column);
            foreach (int earlier in pivots[..rank])
            {
                column[earlier] = 0;
            }

            for (int i = 0; i < order; i++)
            {
                shares[i] -= shares[i] > 0 ? column[i] * column[i] / matrix[i, i] : 0;
            }

            (pivots[rank], shares[pivot]) = (pivot, 0);
        }

        return rank;
    }
}
