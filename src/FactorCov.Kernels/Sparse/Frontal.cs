using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FactorCov.Kernels;

/// <summary>
/// Scatters entries into the block of a sparse factor that is being formed: a supernode's panel, or columns of the
/// tail. A map gives each position's row in that block. Its columns are its leading rows.
/// </summary>
internal readonly unsafe ref struct Frontal(
    SparseSymmetric matrix,
    ReadOnlySpan<double> diagonal,
    Supernodes shape,
    ReadOnlySpan<double> head,
    DenseBackend backend,
    Span<int> map)
{
    // The multiply-adds from which a packed product repays its set-up.
    private const int DenseWork = 8192;

    private readonly ReadOnlySpan<double> _head = head;
    private readonly ReadOnlySpan<int> _rows = shape.Rows;
    private readonly Span<int> _map = map;

    public ReadOnlySpan<double> Diagonal { get; } = diagonal;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MapTo(Supernodes.Node node)
    {
        ReadOnlySpan<int> rows = _rows.Slice(node.FirstRow, node.Height);
        for (int i = 0; i < rows.Length; i++)
        {
            _map[rows[i]] = i;
        }
    }

    public void MapToTail()
    {
        for (int i = 0; i < shape.TailColumns; i++)
        {
            _map[shape.HeadColumns + i] = i;
        }
    }

    /// <summary>
    /// Copies in the matrix's own entries. The target's rows start at <paramref name="firstRow"/> of the map.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int firstColumn, MatrixSpan target, int firstRow)
    {
        ReadOnlySpan<int> positions = shape.Positions;
        for (int j = 0; j < target.Columns; j++)
        {
            int original = shape.Order[firstColumn + j];
            Span<double> column = target.Column(j);
            ReadOnlySpan<int> neighbours = matrix.Columns(original);
            ReadOnlySpan<double> values = matrix.Values(original);
            column[j] = Diagonal[original];
            for (int k = 0; k < neighbours.Length; k++)
            {
                int row = positions[neighbours[k]];
                if (row > firstColumn + j)
                {
                    column[_map[row] - firstRow] = values[k];
                }
            }
        }
    }

    /// <summary>
    /// Subtracts a finished supernode's part of L L' from the target's columns. Those are the supernode's rows from
    /// index <paramref name="from"/> that lie before <paramref name="endColumn"/>. Returns the index after them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Subtract(
        Supernodes.Node source, int from, int endColumn, MatrixSpan target, int firstRow, Workspace scratch)
    {
        ReadOnlySpan<int> rows = _rows.Slice(source.FirstRow, source.Height)[from..];
        int columns = 1, height = rows.Length;
        while (columns < height && rows[columns] < endColumn)
        {
            columns++;
        }

        Guard.That(_map[rows[0]] >= firstRow && _map[rows[^1]] - firstRow < target.Rows);
        Guard.That(_map[rows[columns - 1]] - firstRow < target.Columns);
        MatrixView x = new(_head[(source.FirstEntry + from)..], height, source.Width, source.Height);
        fixed (double* entries = target.Data, left = x.Data)
        fixed (int* row = rows, map = _map)
        {
            // Shifted so that the map's rows and columns index it directly.
            double* origin = entries - (firstRow * (target.Stride + 1L));
            if (source.Width > 4 && columns >= 4 && (long)height * columns * source.Width >= DenseWork)
            {
                using Workspace.Frame frame = scratch.Enter();
                MatrixSpan update = scratch.TakeMatrix(height, columns);
                update.Clear();
                backend.SubtractGram(x, update, scratch);
                fixed (double* first = update.Data)
                {
                    for (int j = 0; j < columns; j++)
                    {
                        double* column = origin + ((nint)map[row[j]] * target.Stride);
                        Scatter(column, map, row, j, height, first + ((nint)j * update.Stride), 1);
                    }
                }
            }
            else
            {
                for (int j = 0; j < columns; j++)
                {
                    double* column = origin + ((nint)map[row[j]] * target.Stride);
                    if (source.Width == 1)
                    {
                        Scatter(column, map, row, j, height, left, -left[j]);
                    }
                    else
                    {
                        ScatterProduct(column, map, row, j, height, left, x.Columns, x.Stride);
                    }
                }
            }
        }

        return from + columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double* column, int* map, int* rows, nint from, nint end, double* values, double scale)
    {
        for (nint i = from; i < end; i++)
        {
            double* entry = column + (uint)map[(uint)rows[i]];
            *entry = double.MultiplyAddEstimate(values[i], scale, *entry);
        }
    }

    /// <summary>Subtracts column j of X X', from row j down, four rows at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScatterProduct(
        double* column, int* map, int* rows, nint j, nint end, double* x, nint width, nint stride)
    {
        double* last = x + (width * stride);
        nint i = j;
        for (; i + 4 <= end; i += 4)
        {
            Vector256<double> sums = default;
            for (double* k = x; k < last; k += stride)
            {
                sums = Vector256.MultiplyAddEstimate(Vector256.Load(k + i), Vector256.Create(k[j]), sums);
            }

            column[(uint)map[(uint)rows[i]]] -= sums[0];
            column[(uint)map[(uint)rows[i + 1]]] -= sums[1];
            column[(uint)map[(uint)rows[i + 2]]] -= sums[2];
            column[(uint)map[(uint)rows[i + 3]]] -= sums[3];
        }

        for (; i < end; i++)
        {
            double sum = 0;
            for (double* k = x; k < last; k += stride)
            {
                sum = double.MultiplyAddEstimate(k[i], k[j], sum);
            }

            column[(uint)map[(uint)rows[i]]] -= sum;
        }
    }
}
