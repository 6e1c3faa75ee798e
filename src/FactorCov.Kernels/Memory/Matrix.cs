using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>A reusable, column-major matrix that owns its memory.</summary>
internal sealed class Matrix
{
    private readonly Buffer<double> _entries = new();

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public MatrixSpan Span => new(_entries.Span, Rows, Columns, Aligned.Stride(Rows));

    public MatrixView View => new(_entries.Span, Rows, Columns, Aligned.Stride(Rows));

    public long Bytes => _entries.Bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Column(int column) => _entries.Span.Slice(column * Aligned.Stride(Rows), Rows);

    /// <summary>Sets the shape. While the rows stay the same, so do the columns that were there.</summary>
    public MatrixSpan Resize(int rows, int columns)
    {
        if (rows != Rows)
        {
            _entries.Resize(0);
        }

        _entries.Resize(checked(Aligned.Stride(rows) * columns));
        (Rows, Columns) = (rows, columns);
        return Span;
    }

    public void Assign(MatrixView source) => source.CopyTo(Resize(source.Rows, source.Columns));
}
