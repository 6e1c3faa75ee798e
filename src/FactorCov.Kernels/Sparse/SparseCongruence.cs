using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Replaces a sparse symmetric S by L S L', where L is a sequence of row operations. That keeps it definite.
/// </summary>
internal sealed class SparseCongruence
{
    private readonly Buffer<Term> _byRow = new();
    private readonly Buffer<Term> _bySource = new();
    private readonly Buffer<int> _rows = new();
    private readonly Buffer<int> _columns = new();
    private readonly Buffer<double> _values = new();

    /// <summary>Applies the terms in order. A row's terms follow each other, and those of its sources.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Term> terms, SparseSymmetric matrix, Workspace scratch)
    {
        // Room is made even while there are no terms, so that the first of them need not allocate.
        int order = matrix.Order;
        _byRow.Resize(2 * order);
        _bySource.Resize(2 * order);
        ResizeResult(matrix.Entries.Length + order);
        if (terms.IsEmpty)
        {
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        Accumulator left = new(order, scratch), both = new(order, scratch);
        Span<Range> rows = Expand(terms, ref left, scratch);
        Span<int> sources = SortBySource(order, scratch);
        Span<double> diagonal = scratch.Take<double>(order);
        ReadOnlySpan<Term> byRow = _byRow.Span, bySource = _bySource.Span;
        ResizeResult(0);
        for (int i = 0; i < order; i++)
        {
            foreach ((_, int source, double weight) in byRow[rows[i]])
            {
                ReadOnlySpan<int> columns = matrix.Columns(source);
                ReadOnlySpan<double> values = matrix.Values(source);
                left.Add(source, weight * matrix.Diagonal[source]);
                for (int k = 0; k < columns.Length; k++)
                {
                    left.Add(columns[k], weight * values[k]);
                }
            }

            foreach (int k in left.Indices)
            {
                // These are in ascending order of row, and only the upper triangle is wanted.
                for (int at = sources[k + 1] - 1; at >= sources[k] && bySource[at].Row >= i; at--)
                {
                    both.Add(bySource[at].Row, left[k] * bySource[at].Weight);
                }
            }

            Ascending.Sort(both.Indices);
            diagonal[i] = both[i];
            Append(i, both);
            left.Clear();
            both.Clear();
        }

        _rows.FinishExtending();
        _columns.FinishExtending();
        _values.FinishExtending();
        matrix.Assign(diagonal, _rows.Span, _columns.Span, _values.Span, scratch);
    }

    private void ResizeResult(int entries)
    {
        _rows.Resize(entries);
        _columns.Resize(entries);
        _values.Resize(entries);
    }

    private void Append(int row, in Accumulator sums)
    {
        ReadOnlySpan<int> columns = sums.Indices[1..];
        _rows.Extend(columns.Length).Fill(row);
        columns.CopyTo(_columns.Extend(columns.Length));
        Span<double> values = _values.Extend(columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            values[k] = sums[columns[k]];
        }
    }

    /// <summary>Writes the entries of L, and returns where each row's are.</summary>
    private Span<Range> Expand(ReadOnlySpan<Term> terms, ref Accumulator sums, Workspace scratch)
    {
        Span<Range> rows = scratch.Take<Range>(sums.Order);
        Span<Term> identity = _byRow.Resize(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            (identity[i], rows[i]) = (new Term(i, i, 1), i..(i + 1));
        }

        for (int at = 0; at < terms.Length; sums.Clear())
        {
            int row = terms[at].Row, start = _byRow.Length;
            for (; at < terms.Length && terms[at].Row == row; at++)
            {
                foreach ((_, int source, double weight) in _byRow.Span[rows[terms[at].Source]])
                {
                    sums.Add(source, terms[at].Weight * weight);
                }
            }

            sums.Add(row, 1);
            foreach (int source in sums.Indices)
            {
                _byRow.Extend(1)[0] = new Term(row, source, sums[source]);
            }

            (_byRow[row], rows[row]) = (new Term(-1, row, 0), start.._byRow.Length);
        }

        _byRow.FinishExtending();
        return rows;
    }

    /// <summary>
    /// Writes the same entries by column, in ascending order of row, and returns where each column starts.
    /// </summary>
    private Span<int> SortBySource(int order, Workspace scratch)
    {
        Span<int> starts = scratch.Take(order + 2, 0);
        Span<Term> sorted = _bySource.Resize(_byRow.Length);
        foreach (Term term in _byRow.Span)
        {
            starts[term.Source + 2]++;
        }

        Counting.Accumulate(starts);
        foreach (Term term in _byRow.Span)
        {
            sorted[starts[term.Source + 1]++] = term;
        }

        for (int k = 0; k < order; k++)
        {
            sorted[starts[k]..starts[k + 1]].Sort(static (a, b) => a.Row - b.Row);
        }

        return starts;
    }

    /// <summary>Adds a multiple of one row, and column, to another.</summary>
    public readonly record struct Term(int Row, int Source, double Weight);

    /// <summary>A sparse vector that is summed into in any order, and cleared in the time of its entries.</summary>
    private ref struct Accumulator(int order, Workspace scratch)
    {
        private readonly Span<double> _sums = scratch.Take(order, 0.0);
        private readonly Span<bool> _listed = scratch.Take(order, false);
        private readonly Span<int> _indices = scratch.Take<int>(order);
        private int _count;

        public readonly int Order => _sums.Length;

        public readonly Span<int> Indices => _indices[.._count];

        public readonly double this[int index] => _sums[index];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int index, double value)
        {
            if (!_listed[index])
            {
                (_listed[index], _indices[_count++]) = (true, index);
            }

            _sums[index] += value;
        }

        public void Clear()
        {
            foreach (int index in Indices)
            {
                (_sums[index], _listed[index]) = (0, false);
            }

            _count = 0;
        }
    }
}
