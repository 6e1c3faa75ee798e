using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>The managed Cholesky factorisation and triangular solve, on one thread.</summary>
internal static unsafe class PanelCholesky<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int LeafOrder = NarrowCholesky.MostColumns;
    private const int TileColumns = Tile<TLanes>.Columns;

    private static int TileRows => Tile<TLanes>.Rows<double>();

    /// <summary>Replaces the lower triangle by L, where matrix = L L'. The upper triangle is scratch.</summary>
    public static Definiteness Factor(MatrixSpan matrix, Workspace scratch)
    {
        Guard.That(matrix.Rows == matrix.Columns);
        if (matrix.Rows <= LeafOrder)
        {
            return NarrowCholesky.Factor(matrix);
        }

        int first = WorkerTeam.TasksFor(matrix.Rows / 2, LeafOrder) * LeafOrder, rest = matrix.Rows - first;
        MatrixSpan corner = matrix.Block(0, 0, first, first);
        MatrixSpan below = matrix.Block(first, 0, rest, first);
        MatrixSpan trailing = matrix.Block(first, first, rest, rest);
        Definiteness outcome = Factor(corner, scratch);
        if (!outcome.IsProven)
        {
            return outcome;
        }

        DivideByTranspose(below, corner, scratch);
        MatrixProduct<TLanes>.Multiply(below, below.Transposed, trailing, Update.Subtract, scratch, lowerOnly: true);
        return Factor(trailing, scratch).Offset(first);
    }

    /// <summary>matrix = matrix * inv(lower'). The upper triangle of <paramref name="lower"/> is not read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch)
    {
        Guard.That(lower.Rows == lower.Columns && lower.Rows == matrix.Columns && !matrix.Overlaps(lower));
        int order = lower.Rows;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> packed = scratch.Take<double>((order + TileColumns) * TileRows);
        packed[(order * TileRows)..].Clear();
        fixed (double* entries = matrix.Data, triangle = lower.Data, panel = packed)
        {
            Strip<double> rows = new(entries, matrix.Rows, spacing: 1, step: matrix.Stride);
            Strip<double> equations = new(triangle, order, spacing: 1, step: lower.Stride);
            for (int row = 0; row < matrix.Rows; row += TileRows)
            {
                // The solved columns of a packed panel are the left operand of the tile that reduces the next six.
                Tile<TLanes>.Pack(order, rows.From(row), panel);
                for (int j = 0; j < order; j += TileColumns)
                {
                    double* unknowns = panel + (j * TileRows);
                    Tile<TLanes>.Multiply<Doubles<TLanes>, double>(
                        j, panel, equations.From(j), unknowns, TileRows, Update.Subtract);
                    Substitute((TLanes*)unknowns, equations.From(j, j));
                }

                int height = Math.Min(TileRows, matrix.Rows - row);
                new MatrixView(packed, height, order, TileRows).CopyTo(matrix.Block(row, 0, height, order));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute(TLanes* unknowns, in Strip<double> triangle)
    {
        int vectors = Tile<TLanes>.Vectors, count = Math.Min(TileColumns, triangle.Count);
        for (int j = 0; j < count; j++)
        {
            double* column = triangle.First + (j * triangle.Step);
            TLanes reciprocal = TLanes.Broadcast(1 / column[j]);
            for (int v = 0; v < vectors; v++)
            {
                TLanes solved = unknowns[(j * vectors) + v] *= reciprocal;
                for (int i = j + 1; i < count; i++)
                {
                    TLanes* later = unknowns + (i * vectors) + v;
                    *later = TLanes.MultiplyAdd(solved, TLanes.Broadcast(-column[i]), *later);
                }
            }
        }
    }
}
