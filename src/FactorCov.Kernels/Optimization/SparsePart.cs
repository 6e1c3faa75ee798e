using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// The part of a program's S on some of its variables, split into what is factored and what is left to iterate on.
/// </summary>
/// <remarks>
/// All of it is factored if that costs less than iterating would. Otherwise only the blocks of variables that are
/// strongly tied are: those would slow an iteration most, and diagonal blocks of a definite matrix are definite.
/// </remarks>
internal sealed class SparsePart(KinkedProgram program, WorkerTeam team)
{
    // The entries of a factor that cost as much as an iterative solve does, for each variable and each entry of S.
    private const long FillPerVariable = 100, FillPerEntry = 10;

    // A flat variable's least curvature, beside the greatest. With less, it drowns the others in the rows they share.
    private const double FlatFloor = 1e-15;

    private readonly Buffer<int> _variables = new();
    private readonly SparseSymmetric _kept = new();
    private readonly SparseCholesky _cholesky = new();

    public ReadOnlySpan<int> Variables => _variables.Span;

    /// <summary>Whether H counts at all. If not, only the diagonal that is added to it does.</summary>
    public bool IsCurved { get; private set; }

    public bool IsSplit { get; private set; }

    /// <summary>If it is split, the entries that are not factored. The diagonal is zero.</summary>
    public SparseSymmetric Rest { get; } = new();

    /// <summary>Whether an entry, beside the two on the diagonal, is a correlation of more than 0.7 in size.</summary>
    public static bool IsStrong(double entry, double first, double second) => entry * entry > 0.49 * first * second;

    /// <summary>Takes the variables, ascending, and orders them.</summary>
    public void Select(ReadOnlySpan<int> variables, bool isCurved)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        _variables.Assign(variables);
        (IsCurved, IsSplit) = (isCurved, false);
        if (!isCurved)
        {
            _kept.Assign(scratch.Take(variables.Length, 0.0), [], [], [], scratch);
            _cholesky.Shape.TryAnalyze(_kept, long.MaxValue, scratch);
            return;
        }

        _kept.AssignPart(program.Curvature.Sparse, variables, scratch);
        long cheap = sizeof(double) * ((FillPerVariable * program.Variables) + (FillPerEntry * _kept.Entries.Length));
        if (_cholesky.Shape.TryAnalyze(_kept, Math.Min(cheap, program.Curvature.BudgetBytes), scratch))
        {
            return;
        }

        IsSplit = true;
        Split(keepBlocks: true);
        if (!_cholesky.Shape.TryAnalyze(_kept, cheap, scratch))
        {
            _kept.AssignPart(program.Curvature.Sparse, variables, scratch);
            Split(keepBlocks: false);
            _cholesky.Shape.TryAnalyze(_kept, long.MaxValue, scratch);
        }
    }

    /// <summary>
    /// Factors what is kept, plus a diagonal over all the variables or none. Returns whether it could.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(ReadOnlySpan<double> added)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        ReadOnlySpan<int> variables = Variables;
        ReadOnlySpan<double> own = _kept.Diagonal, whole = program.Stiffness;
        Span<double> diagonal = team.Scratch.Take<double>(variables.Length);
        double floor = IsCurved ? Floor() : 0;
        for (int k = 0; k < variables.Length; k++)
        {
            int i = variables[k];
            diagonal[k] = double.MaxNative(own[k] + (added.IsEmpty ? 0 : added[i]), floor * whole[i]);
        }

        if (IsCurved && program.HasFlat)
        {
            double least = FlatFloor * TensorPrimitives.Max(whole);
            for (int k = 0; k < variables.Length; k++)
            {
                diagonal[k] = Math.Max(diagonal[k], program.Curvature.Diagonal[variables[k]] == 0 ? least : 0);
            }
        }

        return _cholesky.Factor(_kept, diagonal, DenseBackend.Managed, team).IsProven;
    }

    /// <summary>Solves with what was factored.</summary>
    public void Solve(Span<double> x) => _cholesky.Solve(x, team.Scratch);

    public void Solve(MatrixSpan columns) => KernelSet.Widest.Solve(_cholesky, columns, team.Scratch);

    /// <summary>Picks these variables' entries out of a vector over all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<double> whole, Span<double> part)
    {
        ReadOnlySpan<int> variables = Variables;
        for (int k = 0; k < variables.Length; k++)
        {
            part[k] = whole[variables[k]];
        }
    }

    /// <summary>The reverse, with zeros for the other variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(ReadOnlySpan<double> part, Span<double> whole)
    {
        ReadOnlySpan<int> variables = Variables;
        whole.Clear();
        for (int k = 0; k < variables.Length; k++)
        {
            whole[variables[k]] = part[k];
        }
    }

    /// <summary>Keeps the entries within each block that strong ones connect, and moves the others out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(bool keepBlocks)
    {
        Workspace scratch = team.Scratch;
        ReadOnlySpan<SparseSymmetric.Entry> entries = _kept.Entries;
        ReadOnlySpan<double> diagonal = _kept.Diagonal;
        Span<int> blocks = scratch.Take(diagonal.Length, -1);
        foreach ((int row, int column, double value) in entries)
        {
            if (keepBlocks && IsStrong(value, diagonal[row], diagonal[column])
                && (Root(blocks, row), Root(blocks, column)) is var (first, second) && first != second)
            {
                blocks[second] = first;
            }
        }

        Span<int> rows = scratch.Take<int>(entries.Length), columns = scratch.Take<int>(entries.Length);
        Span<double> inside = scratch.Take(entries.Length, 0.0), outside = scratch.Take(entries.Length, 0.0);
        for (int k = 0; k < entries.Length; k++)
        {
            (rows[k], columns[k], double value) = entries[k];
            (Root(blocks, rows[k]) == Root(blocks, columns[k]) ? inside : outside)[k] = value;
        }

        _kept.Assign(diagonal, rows, columns, inside, scratch);
        Rest.Assign(scratch.Take(diagonal.Length, 0.0), rows, columns, outside, scratch);

        static int Root(Span<int> parents, int vertex)
        {
            int root = vertex;
            while (parents[root] >= 0)
            {
                root = parents[root];
            }

            parents[vertex] = root == vertex ? -1 : root;
            return root;
        }
    }

    /// <summary>
    /// The share of H's diagonal to which S's is raised where it has next to none, which refinement later undoes. A can
    /// make up for no more such variables than it has columns, so with more of them the floor would swamp H itself.
    /// Flat variables are raised too, but do not count: it is the rows that hold them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Floor()
    {
        ReadOnlySpan<int> variables = Variables;
        ReadOnlySpan<double> own = _kept.Diagonal, whole = program.Curvature.Diagonal.Span;
        for (double floor = 1e-9; ; floor /= 10)
        {
            int below = 0;
            for (int k = 0; k < variables.Length; k++)
            {
                below += own[k] < floor * whole[variables[k]] ? 1 : 0;
            }

            if (below <= program.Curvature.Columns.Columns || floor < 1e-14)
            {
                return floor;
            }
        }
    }
}
