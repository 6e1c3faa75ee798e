using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// A reusable sparse symmetric matrix. It keeps the entries above the diagonal twice: as a flat list, which a
/// quadratic form runs through without a branch, and as whole rows.
/// </summary>
internal sealed unsafe class SparseSymmetric
{
    private readonly Buffer<double> _diagonal = new();
    private readonly Buffer<Entry> _entries = new();
    private readonly Buffer<int> _rowStarts = new();
    private readonly Buffer<int> _columns = new();
    private readonly Buffer<double> _values = new();
    private readonly Buffer<int> _rowsByLength = new();

    public int Order => _diagonal.Length;

    public ReadOnlySpan<double> Diagonal => _diagonal.Span;

    /// <summary>The non-zero entries above the diagonal, row by row.</summary>
    public ReadOnlySpan<Entry> Entries => _entries.Span;

    public long Bytes =>
        _diagonal.Bytes + _entries.Bytes + _rowStarts.Bytes + _columns.Bytes + _values.Bytes + _rowsByLength.Bytes;

    /// <summary>The columns of a row's entries off the diagonal, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Columns(int row) => _columns.Span[_rowStarts[row].._rowStarts[row + 1]];

    /// <summary>The values that go with <see cref="Columns"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Values(int row) => _values.Span[_rowStarts[row].._rowStarts[row + 1]];

    public double this[int row, int column] =>
        row == column ? Diagonal[row] : Columns(row).BinarySearch(column) is >= 0 and int at ? Values(row)[at] : 0;

    /// <summary>
    /// Sets the matrix from entries above the diagonal, sorted by row and then column. Zeros are dropped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(
        ReadOnlySpan<double> diagonal,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        Workspace scratch)
    {
        Guard.That(rows.Length == values.Length && columns.Length == values.Length);
        Span<Entry> entries = _entries.Resize(values.Length);
        int count = 0;
        long previous = -1;
        for (int k = 0; k < values.Length; k++)
        {
            long position = ((long)rows[k] << 32) + columns[k];
            Guard.That(rows[k] >= 0 && rows[k] < columns[k] && columns[k] < diagonal.Length && position > previous);
            previous = position;
            entries[count] = new Entry(rows[k], columns[k], values[k]);
            count += values[k] != 0 ? 1 : 0;
        }

        _entries.Resize(count);
        _diagonal.Assign(diagonal);
        BuildRows(scratch);
    }

    public void Assign(SparseSymmetric other)
    {
        _diagonal.Assign(other._diagonal.Span);
        _entries.Assign(other._entries.Span);
        _rowStarts.Assign(other._rowStarts.Span);
        _columns.Assign(other._columns.Span);
        _values.Assign(other._values.Span);
        _rowsByLength.Assign(other._rowsByLength.Span);
    }

    /// <summary>Sets the matrix to some rows of another and the same columns. Their indices must ascend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AssignPart(SparseSymmetric whole, ReadOnlySpan<int> indices, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<int> places = scratch.Take(whole.Order, -1);
        Span<double> diagonal = _diagonal.Resize(indices.Length);
        ReadOnlySpan<double> wholeDiagonal = whole.Diagonal;
        for (int k = 0; k < indices.Length; k++)
        {
            Guard.That(k == 0 || indices[k] > indices[k - 1]);
            (places[indices[k]], diagonal[k]) = (k, wholeDiagonal[indices[k]]);
        }

        Span<Entry> entries = _entries.Resize(whole.Entries.Length);
        int count = 0;
        foreach ((int row, int column, double value) in whole.Entries)
        {
            entries[count] = new Entry(places[row], places[column], value);
            count += (places[row] | places[column]) >= 0 ? 1 : 0;
        }

        _entries.Resize(count);
        BuildRows(scratch);
    }

    /// <summary>Multiplies entry (i, j) by scales_i scales_j, and those off the diagonal by a further factor.</summary>
    public void Scale(ReadOnlySpan<double> scales, double offDiagonal)
    {
        ScaleOffDiagonal(scales, offDiagonal);
        Span<double> diagonal = _diagonal.Span;
        for (int row = 0; row < scales.Length; row++)
        {
            diagonal[row] *= scales[row] * scales[row];
        }
    }

    public void AddToDiagonal(ReadOnlySpan<double> values) => TensorPrimitives.Add(Diagonal, values, _diagonal.Span);

    /// <summary>The same as <see cref="Scale"/>, but for the diagonal, which stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScaleOffDiagonal(ReadOnlySpan<double> scales, double offDiagonal = 1)
    {
        Guard.That(scales.Length == Order);
        foreach (ref Entry entry in _entries.Span)
        {
            entry = entry with { Value = entry.Value * offDiagonal * (scales[entry.Row] * scales[entry.Column]) };
        }

        Span<double> values = _values.Span;
        ReadOnlySpan<int> starts = _rowStarts.Span, columns = _columns.Span;
        for (int row = 0; row < scales.Length; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                values[k] = values[k] * offDiagonal * (scales[row] * scales[columns[k]]);
            }
        }
    }

    /// <summary>result = matrix * x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result) => Multiply(Diagonal, x, result);

    /// <summary>result = matrix * x, with another diagonal in place of the matrix's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> x, Span<double> result)
    {
        Guard.That(diagonal.Length == Order && x.Length == Order && result.Length == Order && !x.Overlaps(result));
        fixed (double* input = x, output = result, values = _values.Span, own = diagonal)
        fixed (int* starts = _rowStarts.Span, columns = _columns.Span)
        {
            // Rows are short, so a mispredicted loop exit costs more than the row. In order of length none is.
            foreach (int row in _rowsByLength.Span)
            {
                double even = own[row] * input[row], odd = 0;
                nint k = starts[row], last = starts[row + 1] - 1;
                for (; k < last; k += 2)
                {
                    even = double.MultiplyAddEstimate(values[k], input[(uint)columns[k]], even);
                    odd = double.MultiplyAddEstimate(values[k + 1], input[(uint)columns[k + 1]], odd);
                }

                output[row] =
                    k == last ? double.MultiplyAddEstimate(values[k], input[(uint)columns[k]], even + odd) : even + odd;
            }
        }
    }

    /// <summary>x' * matrix * x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double QuadraticForm(ReadOnlySpan<double> x, Workspace scratch)
    {
        Guard.That(x.Length == Order);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> scaled = scratch.Take<double>(Order);
        TensorPrimitives.Multiply(Diagonal, x, scaled);
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        fixed (double* input = x)
        fixed (Entry* first = _entries.Span)
        {
            Entry* entry = first, end = first + _entries.Length;
            for (; entry + 4 <= end; entry += 4)
            {
                s0 = AddTerm(entry, input, s0);
                s1 = AddTerm(entry + 1, input, s1);
                s2 = AddTerm(entry + 2, input, s2);
                s3 = AddTerm(entry + 3, input, s3);
            }

            for (; entry < end; entry++)
            {
                s0 = AddTerm(entry, input, s0);
            }
        }

        return TensorPrimitives.Dot(scaled, x) + (2 * (s0 + s1 + (s2 + s3)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double AddTerm(Entry* entry, double* x, double sum) =>
            double.MultiplyAddEstimate(entry->Value * x[(uint)entry->Row], x[(uint)entry->Column], sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildRows(Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<int> starts = _rowStarts.Resize(Order + 1), next = scratch.Take(Order + 1, 0);
        starts.Clear();
        foreach (Entry entry in Entries)
        {
            starts[entry.Row + 1]++;
            starts[entry.Column + 1]++;
        }

        foreach (int length in starts[1..])
        {
            next[length + 1]++;
        }

        Counting.Accumulate(next);
        Span<int> byLength = _rowsByLength.Resize(Order);
        for (int row = 0; row < byLength.Length; row++)
        {
            byLength[next[starts[row + 1]]++] = row;
        }

        Counting.Accumulate(starts);
        starts.CopyTo(next);
        Span<int> columns = _columns.Resize(starts[^1]);
        Span<double> values = _values.Resize(starts[^1]);
        foreach ((int row, int column, double value) in Entries)
        {
            int above = next[row]++, below = next[column]++;
            (columns[above], values[above], columns[below], values[below]) = (column, value, row, value);
        }
    }

    public readonly record struct Entry(int Row, int Column, double Value);
}
