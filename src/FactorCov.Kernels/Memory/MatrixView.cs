using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FactorCov.Kernels;

/// <summary>A read-only, column-major matrix over someone else's memory.</summary>
internal readonly ref struct MatrixView
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView(ReadOnlySpan<double> data, int rows, int columns, int stride)
    {
        Data = data[..Extent(rows, columns, stride)];
        (Rows, Columns, Stride) = (rows, columns, stride);
    }

    public MatrixView(ReadOnlySpan<double> data, int rows, int columns)
        : this(data, rows, columns, rows)
    {
    }

    /// <summary>From the first entry to the last, gaps between columns included.</summary>
    public ReadOnlySpan<double> Data { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance from one column to the next.</summary>
    public int Stride { get; }

    public Operand Transposed => new(this, transposed: true);

    public double this[int row, int column] => Column(column)[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Column(int column)
    {
        Guard.That((uint)column < (uint)Columns);
        return Rows == 0 ? default : Data.Slice(column * Stride, Rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView Block(int row, int column, int rows, int columns) =>
        new(Data[BlockStart(row, column, rows, columns)..], rows, columns, Stride);

    public MatrixView ColumnRange(int column, int columns) => Block(0, column, Rows, columns);

    public void CopyTo(MatrixSpan destination)
    {
        Guard.That(destination.Rows == Rows && destination.Columns == Columns);
        for (int column = 0; column < Columns; column++)
        {
            Column(column).CopyTo(destination.Column(column));
        }
    }

    /// <summary>
    /// Asks for every entry to be brought to the cache. No processor foresees short columns far apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Prefetch()
    {
        fixed (double* entries = Data)
        {
            for (nint column = 0; column < Columns && Sse.IsSupported; column++)
            {
                for (nint row = 0; row < Rows; row += Aligned.LineDoubles)
                {
                    Sse.Prefetch1(entries + (column * Stride) + row);
                }
            }
        }
    }

    /// <summary>
    /// Adds the columns up in order. Tasks that each sum into a column of their own are joined this way.
    /// </summary>
    public void SumColumnsTo(Span<double> destination)
    {
        Column(0).CopyTo(destination);
        for (int column = 1; column < Columns; column++)
        {
            TensorPrimitives.Add(destination, Column(column), destination);
        }
    }

    /// <summary>Adds each row's sum of squares to its entry of a vector.</summary>
    public void AddRowSquaresTo(Span<double> destination)
    {
        for (int column = 0; column < Columns; column++)
        {
            TensorPrimitives.MultiplyAdd(Column(column), Column(column), destination, destination);
        }
    }

    public void TransposeTo(MatrixSpan destination)
    {
        Guard.That(destination.Rows == Columns && destination.Columns == Rows && !Data.Overlaps(destination.Data));
        for (int row = 0; row < Rows; row++)
        {
            Span<double> target = destination.Column(row);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = Data[(column * Stride) + row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Extent(int rows, int columns, int stride)
    {
        Guard.That(rows >= 0 && columns >= 0 && stride >= rows);
        return rows == 0 || columns == 0 ? 0 : checked(((columns - 1) * stride) + rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int BlockStart(int row, int column, int rows, int columns)
    {
        Guard.That(row >= 0 && column >= 0 && rows <= Rows - row && columns <= Columns - column);
        return rows == 0 || columns == 0 ? 0 : (column * Stride) + row;
    }
}
