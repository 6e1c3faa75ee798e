using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>Products of a matrix with its own transpose, on a team.</summary>
internal static class Gram
{
    private const int Block = 96;

    /// <summary>Updates the lower triangle with X' X. The upper triangle is scratch.</summary>
    public static void OfColumns(MatrixView x, MatrixSpan result, Update update, WorkerTeam team) =>
        team.Run(new Job(x, ofRows: false, result, update), WorkerTeam.TasksFor(result.Columns, Block));

    /// <summary>The same with X X'.</summary>
    public static void OfRows(MatrixView x, MatrixSpan result, Update update, WorkerTeam team) =>
        team.Run(new Job(x, ofRows: true, result, update), WorkerTeam.TasksFor(result.Columns, Block));

    /// <summary>
    /// X X' if X has no more rows than columns, else X' X: they have the same non-zero eigenvalues. The result is in
    /// the caller's frame of the team's scratch.
    /// </summary>
    public static SymmetricMatrix Smaller(MatrixView x, WorkerTeam team)
    {
        int order = Math.Min(x.Rows, x.Columns);
        SymmetricMatrix gram = new(order, team.Scratch);
        team.Run(new Job(x, ofRows: order == x.Rows, gram.Lower, Update.Overwrite), WorkerTeam.TasksFor(order, Block));
        return gram.Finish();
    }

    /// <summary>X' W X for a diagonal W, on one thread: a lower triangle in the caller's frame of scratch.</summary>
    public static MatrixSpan Weighted(MatrixView x, ReadOnlySpan<double> weights, Workspace scratch)
    {
        MatrixSpan gram = scratch.TakeMatrix(x.Columns, x.Columns);
        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan weighted = scratch.TakeMatrix(x.Rows, x.Columns);
        for (int column = 0; column < x.Columns; column++)
        {
            TensorPrimitives.Multiply(x.Column(column), weights, weighted.Column(column));
        }

        KernelSet.Widest.Multiply(x.Transposed, weighted, gram, Update.Overwrite, scratch, lowerOnly: true);
        return gram;
    }

    private readonly ref struct Job(MatrixView x, bool ofRows, MatrixSpan result, Update update) : IJob
    {
        private readonly MatrixView _x = x;
        private readonly MatrixSpan _result = result;

        public void Run(int task, Workspace scratch)
        {
            Guard.That(_result.Rows == _result.Columns && _result.Rows == (ofRows ? _x.Rows : _x.Columns));
            int first = task * Block, rows = _result.Rows - first, columns = Math.Min(Block, rows);
            KernelSet.Widest.Multiply(
                new Operand(Part(first, rows), transposed: !ofRows),
                new Operand(Part(first, columns), transposed: ofRows),
                _result.Block(first, first, rows, columns),
                update,
                scratch,
                lowerOnly: true);
        }

        private MatrixView Part(int first, int count) =>
            ofRows ? _x.Block(first, 0, count, _x.Columns) : _x.ColumnRange(first, count);
    }
}
