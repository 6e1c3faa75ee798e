using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>A writable, column-major matrix over someone else's memory.</summary>
internal readonly ref struct MatrixSpan
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixSpan(Span<double> data, int rows, int columns, int stride)
    {
        Data = data[..MatrixView.Extent(rows, columns, stride)];
        (Rows, Columns, Stride) = (rows, columns, stride);
    }

    public MatrixSpan(Span<double> data, int rows, int columns)
        : this(data, rows, columns, rows)
    {
    }

    /// <inheritdoc cref="MatrixView.Data"/>
    public Span<double> Data { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <inheritdoc cref="MatrixView.Stride"/>
    public int Stride { get; }

    public MatrixView View => new(Data, Rows, Columns, Stride);

    public Operand Transposed => View.Transposed;

    public ref double this[int row, int column] => ref Column(column)[row];

    public static implicit operator MatrixView(MatrixSpan matrix) => matrix.View;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Column(int column)
    {
        Guard.That((uint)column < (uint)Columns);
        return Rows == 0 ? default : Data.Slice(column * Stride, Rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixSpan Block(int row, int column, int rows, int columns) =>
        new(Data[View.BlockStart(row, column, rows, columns)..], rows, columns, Stride);

    public MatrixSpan ColumnRange(int column, int columns) => Block(0, column, Rows, columns);

    public void Clear()
    {
        for (int column = 0; column < Columns; column++)
        {
            Column(column).Clear();
        }
    }

    public void SetIdentity()
    {
        Clear();
        for (int i = 0; i < Math.Min(Rows, Columns); i++)
        {
            this[i, i] = 1;
        }
    }

    public void ScaleRows(ReadOnlySpan<double> scales)
    {
        for (int column = 0; column < Columns; column++)
        {
            TensorPrimitives.Multiply(Column(column), scales, Column(column));
        }
    }

    /// <summary>Zeroes what lies above the diagonal, so that a Cholesky factor can enter a product.</summary>
    public void ClearUpper()
    {
        for (int column = 1; column < Columns; column++)
        {
            Column(column)[..Math.Min(column, Rows)].Clear();
        }
    }

    /// <summary>Copies the lower triangle over the upper one, which makes the matrix exactly symmetric.</summary>
    public void MirrorLower()
    {
        const int Strip = 32;
        Guard.That(Rows == Columns);
        for (int first = 0; first < Columns; first += Strip)
        {
            for (int row = first + 1; row < Rows; row++)
            {
                Span<double> above = Column(row);
                for (int column = first, end = Math.Min(row, first + Strip); column < end; column++)
                {
                    above[column] = Data[(column * Stride) + row];
                }
            }
        }
    }

    /// <summary>Whether any entry is shared. Two blocks of one matrix may interleave without sharing one.</summary>
    public bool Overlaps(MatrixView other)
    {
        if (!other.Data.Overlaps(Data, out int offset))
        {
            return false;
        }

        int firstRow = ((offset % Stride) + Stride) % Stride;
        return other.Stride != Stride || firstRow < other.Rows || firstRow + Rows > Stride;
    }
}
