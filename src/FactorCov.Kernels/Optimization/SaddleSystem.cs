using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// Solves (H + D) dx + C dy = r and C' dx - N dy = s, on some of a program's variables and rows. D is diagonal, C holds
/// the rows' coefficients, and N, their softness, is diagonal but for one entry that joins the two norms.
/// </summary>
/// <remarks>
/// With H = A A' + S, the columns of A are just more rows, of softness 1. So all that is factored is the sparse S + D
/// and a small <see cref="SchurComplement"/>. A row that depends on earlier ones is left out, and its dy is 0.
/// </remarks>
internal sealed class SaddleSystem
{
    private const int MostIterations = 20_000;

    private readonly KinkedProgram _program;
    private readonly WorkerTeam _team;
    private readonly SparsePart _sparse;
    private readonly SchurComplement _schur;
    private readonly Buffer<int> _rows = new();
    private int _rank;

    public SaddleSystem(KinkedProgram program, WorkerTeam team)
    {
        (_program, _team, _sparse) = (program, team, new SparsePart(program, team));
        _schur = new SchurComplement(_sparse, team.Scratch);
    }

    public ReadOnlySpan<int> Variables => _sparse.Variables;

    public ReadOnlySpan<int> Rows => _rows.Span;

    /// <summary>Whether a solve iterates, and so is only as accurate as it is asked to be.</summary>
    public bool IsIterative => _sparse.IsSplit;

    /// <summary>Takes the variables, ascending. Unless it is curved, H is taken to be zero.</summary>
    public void Select(ReadOnlySpan<int> variables, bool isCurved) => _sparse.Select(variables, isCurved);

    /// <summary>Prepares to solve. Returns false if S + D is not definite.</summary>
    /// <param name="rows">The rows, ascending.</param>
    /// <param name="signs">The coefficients of the two norms for the variables that count, as columns.</param>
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
        _rows.Resize(_program.Rows);
        _rows.Assign(rows);
        if (!_sparse.Factor(diagonal))
        {
            return false;
        }

        using Workspace.Frame frame = _team.Scratch.Enter();
        MatrixView lowRank = _program.Curvature.Columns.View;
        _rank = _sparse.IsCurved ? lowRank.Columns : 0;
        int order = _rank + rows.Length;

        // Room for the largest selection first, so that a later one does not allocate.
        _schur.Resize(_program.Variables, lowRank.Columns + _program.Rows);
        MatrixSpan columns = _schur.Resize(Variables.Length, order), soft = _team.Scratch.TakeMatrix(order, order);
        Span<double> counted = _team.Scratch.Take<double>(_program.Variables);
        soft.SetIdentity();
        for (int j = 0; j < _rank; j++)
        {
            _sparse.Gather(lowRank.Column(j), columns.Column(j));
        }

        for (int j = _rank; j < order; j++)
        {
            int row = rows[j - _rank], norm = row - _program.LinearRows;
            if (norm >= 0)
            {
                TensorPrimitives.Multiply(signs.Column(norm), _program.Counted, counted);
            }

            _sparse.Gather(norm < 0 ? _program.Coefficients.Column(row) : counted, columns.Column(j));
            soft[j, j] = softness.IsEmpty ? 0 : softness[row];
        }

        if (rows.Length >= 2 && rows[^2] == _program.SizeRow)
        {
            soft[order - 1, order - 2] = soft[order - 2, order - 1] = coupling;
        }

        _schur.Factor(soft, firstDoubtful: _rank);
        return true;
    }

    /// <summary>Whether the k-th of <see cref="Rows"/> was left out, as a combination of those before it.</summary>
    public bool IsDependent(int k) => _schur.IsDependent(_rank + k);

    /// <summary>For a dependent row, writes a dy with C dy = 0 in which that row has 1.</summary>
    public void CopyDependenceTo(int k, Span<double> dy) => ScatterRows(_schur.Combination(_rank + k), dy);

    /// <summary>
    /// Replaces r by dx and s by dy. They span the whole program, and get zeros outside the selection.
    /// </summary>
    /// <param name="x">r, then dx.</param>
    /// <param name="y">s, then dy.</param>
    /// <param name="tolerance">The relative residual at which an iteration stops.</param>
    public void Solve(Span<double> x, Span<double> y, double tolerance = 1e-6)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        Span<double> part = _team.Scratch.Take<double>(Variables.Length);
        Span<double> sides = _team.Scratch.Take(_rank + Rows.Length, 0.0);
        _sparse.Gather(x, part);
        for (int k = 0; k < Rows.Length; k++)
        {
            sides[_rank + k] = y[Rows[k]];
        }

        if (IsIterative)
        {
            MoveRestOver(part, sides, tolerance);
        }

        _schur.Solve(part, sides);
        _sparse.Scatter(part, x);
        ScatterRows(sides, y);
    }

    /// <summary>
    /// Subtracts R dx from r, where R is the part of S that is not factored. It finds dx by conjugate gradients,
    /// preconditioned by the system without R. That is never multiplied by: its product with a direction follows the
    /// same recurrence as the direction itself.
    /// </summary>
    private void MoveRestOver(Span<double> r, ReadOnlySpan<double> s, double tolerance)
    {
        Workspace scratch = _team.Scratch;
        Span<double> dx = scratch.Take<double>(r.Length), residual = scratch.Take<double>(r.Length);
        Span<double> direction = scratch.Take(r.Length, 0.0), image = scratch.Take(r.Length, 0.0);
        Span<double> work = scratch.Take<double>(r.Length), sides = scratch.Take<double>(s.Length);
        r.CopyTo(dx);
        s.CopyTo(sides);
        _schur.Solve(dx, sides);
        _sparse.Rest.Multiply(dx, residual);
        double start = 0, size = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            _team.Cancellation.ThrowIfCancellationRequested();
            residual.CopyTo(work);
            sides.Clear();
            _schur.Solve(work, sides);
            (double previous, size) = (size, TensorPrimitives.Dot<double>(residual, work));
            start = iteration == 0 ? size : start;
            TensorPrimitives.MultiplyAdd(direction, size / previous, work, direction);
            TensorPrimitives.MultiplyAdd(image, size / previous, residual, image);
            _sparse.Rest.Multiply(direction, work);
            TensorPrimitives.Add(work, image, work);
            double curvature = TensorPrimitives.Dot<double>(direction, work);
            if (!(size > tolerance * tolerance * Math.Abs(start) && curvature > 0))
            {
                break;
            }

            TensorPrimitives.MultiplyAdd(direction, -size / curvature, dx, dx);
            TensorPrimitives.MultiplyAdd(work, -size / curvature, residual, residual);
        }

        _sparse.Rest.Multiply(dx, work);
        TensorPrimitives.Subtract(r, work, r);
    }

    private void ScatterRows(ReadOnlySpan<double> values, Span<double> y)
    {
        y.Clear();
        for (int k = 0; k < Rows.Length; k++)
        {
            y[Rows[k]] = values[_rank + k];
        }
    }
}
