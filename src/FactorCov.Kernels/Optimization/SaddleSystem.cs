using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Solves (H + D) dx + C dy = r and C' dx - N dy = s, on some of a program's variables and rows. D is diagonal, C holds
/// the rows' coefficients, and N, their softness, is diagonal but for one entry that joins the two norms.
/// </summary>
/// <remarks>
/// <para>
/// With H = A A' + S, the columns of A are just more rows, of softness 1. So with G = [A C], all that is factored is
/// the sparse S + D and the small M = G' inv(S + D) G + diag(I, N).
/// </para>
/// <para>
/// Forming M squares the condition of G. Where a pivot shows that, its column is made orthogonal to the earlier ones
/// and its part of M is formed again. A row that then has nothing left is dependent: it is left out, and its dy is 0.
/// </para>
/// </remarks>
internal sealed class SaddleSystem
{
    // A pivot below this share of its diagonal entry has lost too many digits.
    private const double Cancelled = 1e-6;

    private readonly KinkedProgram _program;
    private readonly WorkerTeam _team;
    private readonly SparseSymmetric _sparse = new();
    private readonly SparseSolver _solver;
    private readonly Buffer<int> _variables = new();
    private readonly Buffer<int> _rows = new();
    private readonly Buffer<bool> _isDependent = new();
    private readonly Matrix _columns = new();
    private readonly Matrix _solved = new();
    private readonly Matrix _basis = new();
    private readonly Matrix _middle = new();
    private bool _isCurved;

    public SaddleSystem(KinkedProgram program, WorkerTeam team) =>
        (_program, _team, _solver) = (program, team, new SparseSolver(_sparse));

    public ReadOnlySpan<int> Variables => _variables.Span;

    public ReadOnlySpan<int> Rows => _rows.Span;

    private int Rank => _middle.Rows - _rows.Length;

    /// <summary>Takes the variables, ascending, and orders them. Unless it is curved, H is taken to be zero.</summary>
    public void Select(ReadOnlySpan<int> variables, bool isCurved)
    {
        _variables.Assign(variables);
        _isCurved = isCurved;
        Workspace scratch = _team.Scratch;
        if (isCurved)
        {
            _sparse.AssignPart(_program.Curvature.Sparse, variables, scratch);
        }
        else
        {
            using Workspace.Frame frame = scratch.Enter();
            _sparse.Assign(scratch.Take(variables.Length, 0.0), [], [], [], scratch);
        }

        _solver.Analyze(_program.Curvature.BudgetBytes, scratch);
    }

    /// <summary>Prepares to solve. Returns false if S + D is not definite.</summary>
    /// <param name="rows">The rows, ascending.</param>
    /// <param name="signs">The coefficients of the two norms, as columns.</param>
    /// <param name="diagonal">D for every variable of the program, or empty for zero.</param>
    /// <param name="softness">The diagonal of N for every row of the program, or empty for zero.</param>
    /// <param name="coupling">The entry of N between the two norms.</param>
    public bool Factor(
        ReadOnlySpan<int> rows,
        MatrixView signs,
        ReadOnlySpan<double> diagonal = default,
        ReadOnlySpan<double> softness = default,
        double coupling = 0)
    {
        _rows.Assign(rows);
        if (!FactorSparse(diagonal))
        {
            return false;
        }

        MatrixView lowRank = _program.Curvature.Columns.View;
        int rank = _isCurved ? lowRank.Columns : 0, order = rank + rows.Length;
        Resize(order, most: lowRank.Columns + _program.Rows);
        using Workspace.Frame frame = _team.Scratch.Enter();
        MatrixSpan soft = _team.Scratch.TakeMatrix(order, order);
        soft.SetIdentity();
        for (int j = 0; j < rank; j++)
        {
            Gather(lowRank.Column(j), _columns.Span.Column(j));
        }

        for (int j = rank; j < order; j++)
        {
            int row = rows[j - rank], norm = row - _program.LinearRows;
            Gather(norm < 0 ? _program.Coefficients.Column(row) : signs.Column(norm), _columns.Span.Column(j));
            soft[j, j] = softness.IsEmpty ? 0 : softness[row];
        }

        if (rows.Length >= 2 && rows[^2] == _program.SizeRow)
        {
            soft[order - 1, order - 2] = soft[order - 2, order - 1] = coupling;
        }

        _columns.View.CopyTo(_solved.Span);
        _solver.Solve(_solved.Span, _team.Scratch);
        soft.View.CopyTo(_middle.Span);
        KernelSet.Widest.Multiply(
            _columns.View.Transposed, _solved.View, _middle.Span, Update.Add, _team.Scratch, lowerOnly: true);
        FactorMiddle(soft);
        return true;
    }

    /// <summary>Whether the k-th of <see cref="Rows"/> was left out, as a combination of those before it.</summary>
    public bool IsDependent(int k) => _isDependent[Rank + k];

    /// <summary>For a dependent row, writes a dy with C dy = 0 in which that row has 1.</summary>
    public void CopyDependenceTo(int k, Span<double> dy)
    {
        dy.Clear();
        for (int j = 0; j <= k; j++)
        {
            dy[_rows[j]] = _basis.View[Rank + j, Rank + k];
        }
    }

    /// <summary>
    /// Replaces r by dx and s by dy. They span the whole program, and get zeros outside the selection.
    /// </summary>
    public void Solve(Span<double> x, Span<double> y)
    {
        Workspace scratch = _team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        ReadOnlySpan<int> variables = Variables, rows = Rows;
        Span<double> part = scratch.Take<double>(variables.Length), given = scratch.Take(_middle.Rows, 0.0);
        Span<double> amounts = scratch.Take<double>(given.Length), wanted = scratch.Take<double>(given.Length);
        for (int k = 0; k < rows.Length; k++)
        {
            given[Rank + k] = y[rows[k]];
        }

        Gather(x, part);
        _solver.Solve(part, scratch);
        KernelSet.Widest.Project(_columns.View, part, amounts);
        KernelSet.Widest.Project(_basis.View, given, wanted);
        for (int j = 0; j < amounts.Length; j++)
        {
            amounts[j] = _isDependent[j] ? 0 : amounts[j] - wanted[j];
        }

        Triangular.Solve(_middle.View, amounts);
        Triangular.SolveTransposed(_middle.View, amounts);
        KernelSet.Widest.Combine(-1, _solved.View, amounts, part);
        given.Clear();
        KernelSet.Widest.Combine(1, _basis.View, amounts, given);
        x.Clear();
        y.Clear();
        for (int k = 0; k < variables.Length; k++)
        {
            x[variables[k]] = part[k];
        }

        for (int k = 0; k < rows.Length; k++)
        {
            y[rows[k]] = given[Rank + k];
        }
    }

    /// <summary>Takes room for the largest selection first, so that a later one does not allocate.</summary>
    private void Resize(int order, int most)
    {
        foreach ((int height, int width) in (ReadOnlySpan<(int, int)>)[
            (_program.Variables, most), (_variables.Length, order)])
        {
            _columns.Resize(height, width);
            _solved.Resize(height, width);
            _basis.Resize(width, width);
            _middle.Resize(width, width);
            _isDependent.Resize(width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<double> whole, Span<double> part)
    {
        ReadOnlySpan<int> variables = Variables;
        for (int k = 0; k < variables.Length; k++)
        {
            part[k] = whole[variables[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FactorSparse(ReadOnlySpan<double> added)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        ReadOnlySpan<int> variables = Variables;
        ReadOnlySpan<double> own = _sparse.Diagonal, whole = _program.Curvature.Diagonal.Span;
        Span<double> diagonal = _team.Scratch.Take<double>(variables.Length);
        double floor = _isCurved ? Floor() : 0;
        for (int k = 0; k < variables.Length; k++)
        {
            int i = variables[k];
            diagonal[k] = double.MaxNative(own[k] + (added.IsEmpty ? 0 : added[i]), floor * whole[i]);
        }

        return _solver.Factor(diagonal, DenseBackend.Managed, _team).IsProven;
    }

    /// <summary>
    /// The share of H's diagonal to which S's is raised where it has next to none; the caller's refinement undoes that.
    /// A can make up for no more such variables than it has columns, so with more the floor would swamp H itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Floor()
    {
        ReadOnlySpan<int> variables = Variables;
        ReadOnlySpan<double> own = _sparse.Diagonal, whole = _program.Curvature.Diagonal.Span;
        for (double floor = 1e-9; ; floor /= 10)
        {
            int below = 0;
            for (int k = 0; k < variables.Length; k++)
            {
                below += own[k] < floor * whole[variables[k]] ? 1 : 0;
            }

            if (below <= _program.Curvature.Columns.Columns || floor < 1e-14)
            {
                return floor;
            }
        }
    }

    /// <summary>A Cholesky factorisation of M by rows, in which any row may be formed again before it is used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorMiddle(MatrixView soft)
    {
        const int MostPasses = 4;
        MatrixSpan middle = _middle.Span;
        Span<double> entries = _team.Scratch.Take<double>(middle.Rows);
        _basis.Span.SetIdentity();
        for (int j = 0; j < middle.Rows; j++)
        {
            Span<double> row = entries[..j];
            double pivot = Eliminate(row);
            bool isSettled = true;
            for (int pass = 0; pass < MostPasses && (!isSettled || pivot < Cancelled * middle[j, j]); pass++)
            {
                isSettled = Orthogonalise(row, soft);
                pivot = Eliminate(row);
            }

            bool isDependent = _isDependent[j] = !(pivot > Cancelled * middle[j, j]);
            middle[j, j] = isDependent ? 1 : Math.Sqrt(pivot);
            for (int k = 0; k < j; k++)
            {
                middle[j, k] = isDependent ? 0 : row[k];
            }

            if (isDependent)
            {
                middle.Column(j)[(j + 1)..].Clear();
            }
        }
    }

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
    /// Zeroes a row's coefficients if cancellation has left only noise, and returns the share of them that is left. M
    /// cannot tell, since it weighs them by variables whose scales may be 1e20 apart.
    /// </summary>
    private double ClearNoise(int j)
    {
        const double Noise = 1e-9;
        Span<double> column = _columns.Span.Column(j), combination = _basis.Span.Column(j);
        double left = column.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(column)) / SizeOf(j);
        if (left <= Noise)
        {
            column.Clear();
            for (int k = 0; k < j; k++)
            {
                combination[k] = Math.Abs(combination[k]) * SizeOf(k) <= Noise * SizeOf(j) ? 0 : combination[k];
            }
        }

        return left;

        double SizeOf(int k) => k >= Rank
            ? _program.RowSizes[_rows[k - Rank]]
            : Math.Abs(TensorPrimitives.MaxMagnitude(_program.Curvature.Columns.Column(k)));
    }

    /// <summary>
    /// Takes the earlier columns out of the next one, and forms its row and column of M again. Returns false if so
    /// little is left that it may be this pass's own error.
    /// </summary>
    private bool Orthogonalise(Span<double> row, MatrixView soft)
    {
        Workspace scratch = _team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        int j = row.Length;
        MatrixSpan columns = _columns.Span, basis = _basis.Span, middle = _middle.Span;
        Triangular.SolveTransposed(middle.Block(0, 0, j, j), row);
        KernelSet.Widest.Combine(-1, columns.ColumnRange(0, j), row, columns.Column(j));
        KernelSet.Widest.Combine(-1, basis.ColumnRange(0, j), row, basis.Column(j));
        bool isSettled = j < Rank || ClearNoise(j) is 0 or > 1e-3;
        Span<double> solved = _solved.Span.Column(j);
        columns.Column(j).CopyTo(solved);
        _solver.Solve(solved, scratch);

        Span<double> hard = scratch.Take<double>(middle.Rows), softened = scratch.Take<double>(middle.Rows);
        Span<double> product = scratch.Take<double>(middle.Rows);
        KernelSet.Widest.Project(columns, solved, hard);
        KernelSet.Widest.Project(soft, basis.Column(j), product);
        KernelSet.Widest.Project(basis, product, softened);
        for (int k = 0; k < middle.Rows; k++)
        {
            middle[Math.Max(j, k), Math.Min(j, k)] = hard[k] + softened[k];
        }

        return isSettled;
    }
}
