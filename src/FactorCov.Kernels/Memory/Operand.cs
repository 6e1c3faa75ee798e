namespace FactorCov.Kernels;

/// <summary>One side of a matrix product: a matrix as it is stored, or its transpose.</summary>
internal readonly ref struct Operand(MatrixView stored, bool transposed)
{
    public MatrixView Stored { get; } = stored;

    public int Rows => transposed ? Stored.Columns : Stored.Rows;

    public int Columns => transposed ? Stored.Rows : Stored.Columns;

    /// <summary>The distance in memory from one row to the next.</summary>
    public nint RowStep => transposed ? Stored.Stride : 1;

    /// <summary>The distance in memory from one column to the next.</summary>
    public nint ColumnStep => transposed ? 1 : Stored.Stride;

    public static implicit operator Operand(MatrixView matrix) => new(matrix, transposed: false);

    public static implicit operator Operand(MatrixSpan matrix) => new(matrix, transposed: false);
}
