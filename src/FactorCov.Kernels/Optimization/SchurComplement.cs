using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Solves S u + G v = r and G' u - N v = s for a G with few columns, by factoring M = G' inv(S) G + N.
/// </summary>
/// <remarks>
/// Forming M squares the condition of G. Where a pivot shows that, its column is made orthogonal to the earlier ones
/// and its part of M is formed again, so the columns in use are G T for a unit triangle T. One that then has nothing
/// left is dependent: its equation is left out, and its unknown is 0.
/// </remarks>
internal sealed class SchurComplement(SparsePart sparse, Workspace scratch)
{
    // A pivot below this share of the terms in it has lost too many digits.
    private const double Cancelled = 1e-6;

    private readonly Matrix _columns = new();
    private readonly Matrix _solved = new();
    private readonly Matrix _triangle = new();
    private readonly Matrix _middle = new();
    private readonly Buffer<double> _sizes = new();
    private readonly Buffer<bool> _isDependent = new();

    /// <summary>Returns G, to be filled.</summary>
    public MatrixSpan Resize(int rows, int columns)
    {
        _solved.Resize(rows, columns);
        _triangle.Resize(columns, columns);
        _middle.Resize(columns, columns);
        _sizes.Resize(columns);
        _isDependent.Resize(columns);
        return _columns.Resize(rows, columns);
    }

    public bool IsDependent(int column) => _isDependent[column];

    /// <summary>A column of T. For a dependent one, G times it is zero.</summary>
    public ReadOnlySpan<double> Combination(int column) => _triangle.Column(column);

    /// <summary>A Cholesky factorisation by rows, in which any row may be formed again before it is used.</summary>
    /// <param name="soft">N.</param>
    /// <param name="firstDoubtful">The columns before this one are known not to be dependent.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(MatrixView soft, int firstDoubtful)
    {
        const int MostPasses = 6;
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan middle = _middle.Span;
        Span<double> entries = scratch.Take<double>(middle.Rows), diagonal = scratch.Take<double>(middle.Rows);
        _columns.View.CopyTo(_solved.Span);
        sparse.Solve(_solved.Span);
        soft.CopyTo(middle);
        KernelSet.Widest.Multiply(_columns.View.Transposed, _solved.View, middle, Update.Add, scratch, lowerOnly: true);
        _triangle.Span.SetIdentity();
        for (int j = 0; j < middle.Rows; j++)
        {
            Span<double> row = entries[..j];
            double pivot = Eliminate(row);
            bool isSettled = true;
            _sizes[j] = SizeOf(j);
            for (int pass = 0; pass < MostPasses && (!isSettled || pivot < Cancelled * Terms(row, diagonal)); pass++)
            {
                Orthogonalise(row);
                isSettled = j < firstDoubtful || Settle(j);
                FormAgain(j, soft);
                pivot = Eliminate(row);
            }

            diagonal[j] = middle[j, j];
            bool isDependent = _isDependent[j] = !(pivot > Cancelled * middle[j, j]);
            middle[j, j] = isDependent ? 1 : Math.Sqrt(pivot);
            for (int k = 0; k < j; k++)
            {
                middle[j, k] = isDependent ? 0 : row[k];
            }
        }
    }

    /// <summary>Replaces r by u and s by v.</summary>
    public void Solve(Span<double> r, Span<double> s)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> amounts = scratch.Take<double>(s.Length), wanted = scratch.Take<double>(s.Length);
        sparse.Solve(r);
        KernelSet.Widest.Project(_columns.View, r, amounts);
        KernelSet.Widest.Project(_triangle.View, s, wanted);
        for (int j = 0; j < amounts.Length; j++)
        {
            amounts[j] = _isDependent[j] ? 0 : amounts[j] - wanted[j];
        }

        Triangular.SolveBoth(_middle.View, amounts);
        KernelSet.Widest.Combine(-1, _solved.View, amounts, r);
        s.Clear();
        KernelSet.Widest.Combine(1, _triangle.View, amounts, s);
    }

    private double SizeOf(int column) => TensorPrimitives.SumOfMagnitudes(_columns.Column(column));

    /// <summary>Writes the next row of the factor, which is as far down as it is long, and returns its pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Eliminate(Span<double> row)
    {
        MatrixView middle = _middle.View;
        int j = row.Length;
        for (int k = 0; k < j; k++)
        {
            row[k] = _isDependent[k] ? 0 : middle[j, k];
        }

        Triangular.Solve(middle.Block(0, 0, j, j), row);
        return middle[j, j] - TensorPrimitives.SumOfSquares<double>(row);
    }

    /// <summary>
    /// The size of the terms that cancel in a pivot. They can dwarf its own diagonal entry, when its column is a
    /// difference of far larger ones.
    /// </summary>
    private double Terms(ReadOnlySpan<double> row, ReadOnlySpan<double> diagonal)
    {
        using Workspace.Frame frame = scratch.Enter();
        int j = row.Length;
        Span<double> shares = scratch.Take<double>(j);
        row.CopyTo(shares);
        Triangular.SolveTransposed(_middle.View.Block(0, 0, j, j), shares);
        TensorPrimitives.Multiply(shares, shares, shares);
        return _middle.View[j, j] + TensorPrimitives.Dot(shares, diagonal[..j]);
    }

    /// <summary>Takes the earlier columns out of the one whose row of the factor this is.</summary>
    private void Orthogonalise(Span<double> row)
    {
        int j = row.Length;
        MatrixSpan columns = _columns.Span, triangle = _triangle.Span;
        Triangular.SolveTransposed(_middle.View.Block(0, 0, j, j), row);
        KernelSet.Widest.Combine(-1, columns.ColumnRange(0, j), row, columns.Column(j));
        KernelSet.Widest.Combine(-1, triangle.ColumnRange(0, j), row, triangle.Column(j));
    }

    /// <summary>
    /// Zeroes a column if cancellation has left only noise. M cannot tell, since it weighs the entries by variables
    /// whose scales may be 1e20 apart. Returns false if what is left may yet be the last pass's own error.
    /// </summary>
    private bool Settle(int j)
    {
        double left = SizeOf(j), noise = 1e-9 * _sizes[j];
        if (left > noise)
        {
            return left > 1e-4 * _sizes[j];
        }

        Span<double> combination = _triangle.Span.Column(j);
        _columns.Span.Column(j).Clear();
        for (int k = 0; k < j; k++)
        {
            combination[k] = Math.Abs(combination[k]) * _sizes[k] <= noise ? 0 : combination[k];
        }

        return true;
    }

    private void FormAgain(int j, MatrixView soft)
    {
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan middle = _middle.Span;
        Span<double> solved = _solved.Span.Column(j), product = scratch.Take<double>(middle.Rows);
        Span<double> hard = scratch.Take<double>(middle.Rows), softened = scratch.Take<double>(middle.Rows);
        _columns.Column(j).CopyTo(solved);
        sparse.Solve(solved);
        KernelSet.Widest.Project(_columns.View, solved, hard);
        KernelSet.Widest.Project(soft, _triangle.Column(j), product);
        KernelSet.Widest.Project(_triangle.View, product, softened);
        for (int k = 0; k < middle.Rows; k++)
        {
            middle[Math.Max(j, k), Math.Min(j, k)] = hard[k] + softened[k];
        }
    }
}
