using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Inverts a matrix that need not be definite, by Gauss-Jordan elimination with row pivoting. The steps are taken
/// within a panel of columns, and then applied to all the others as one product.
/// </summary>
internal static class GaussJordan
{
    private const int PanelWidth = 48;

    // A pivot this far below the largest entry is what rounding leaves of a zero.
    private const double Singular = 1e-11;

    /// <summary>Replaces a matrix by its inverse. If it is singular, returns false and leaves junk.</summary>
    public static bool TryInvert(MatrixSpan matrix, Workspace scratch)
    {
        Guard.That(matrix.Rows == matrix.Columns && matrix.Stride == matrix.Rows);
        using Workspace.Frame frame = scratch.Enter();
        int order = matrix.Rows;
        double smallestPivot = Singular * Math.Abs(TensorPrimitives.MaxMagnitude(matrix.Data));
        Span<int> pivots = scratch.Take<int>(order);
        for (int first = 0; first < order; first += PanelWidth)
        {
            int next = Math.Min(order, first + PanelWidth);
            MatrixSpan panel = matrix.ColumnRange(first, next - first);
            for (int k = first; k < next; k++)
            {
                pivots[k] = k + TensorPrimitives.IndexOfMaxMagnitude(matrix.Column(k)[k..]);
                if (!(Math.Abs(matrix[pivots[k], k]) > smallestPivot))
                {
                    return false;
                }

                Eliminate(panel, k - first, k, pivots[k]);
            }

            Apply(panel, first, pivots, matrix.ColumnRange(0, first), scratch);
            Apply(panel, first, pivots, matrix.ColumnRange(next, order - next), scratch);
        }

        // Exchanging a matrix's rows exchanges its inverse's columns.
        Span<double> held = scratch.Take<double>(order);
        for (int k = order - 1; k >= 0; k--)
        {
            matrix.Column(k).CopyTo(held);
            matrix.Column(pivots[k]).CopyTo(matrix.Column(k));
            held.CopyTo(matrix.Column(pivots[k]));
        }

        return true;
    }

    /// <summary>One step. The pivot's column would become a unit vector, so it holds the multipliers instead.</summary>
    private static void Eliminate(MatrixSpan panel, int column, int row, int pivotRow)
    {
        for (int j = 0; j < panel.Columns; j++)
        {
            Exchange(panel.Column(j), row, pivotRow);
        }

        Span<double> multipliers = panel.Column(column);
        double reciprocal = 1 / multipliers[row];
        TensorPrimitives.Multiply(multipliers, -reciprocal, multipliers);
        multipliers[row] = reciprocal;
        for (int j = 0; j < panel.Columns; j++)
        {
            if (j != column)
            {
                Span<double> other = panel.Column(j);
                (double entry, other[row]) = (other[row], 0);
                TensorPrimitives.MultiplyAdd(multipliers, entry, other, other);
            }
        }
    }

    private static void Apply(MatrixView panel, int first, ReadOnlySpan<int> pivots, MatrixSpan rest, Workspace scratch)
    {
        for (int j = 0; j < rest.Columns; j++)
        {
            Span<double> column = rest.Column(j);
            for (int k = first; k < first + panel.Columns; k++)
            {
                Exchange(column, k, pivots[k]);
            }
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan pivotRows = rest.Block(first, 0, panel.Columns, rest.Columns);
        MatrixSpan entries = scratch.TakeMatrix(panel.Columns, rest.Columns);
        pivotRows.View.CopyTo(entries);
        pivotRows.Clear();
        KernelSet.Widest.Multiply(panel, entries, rest, Update.Add, scratch);
    }

    private static void Exchange(Span<double> column, int i, int j) => (column[i], column[j]) = (column[j], column[i]);
}
