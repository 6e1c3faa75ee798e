namespace FactorCov.Kernels;

/// <summary>Products of a matrix with its own transpose, on a team.</summary>
internal static class Gram
{
    private const int Block = 96;

    /// <summary>Updates the lower triangle with X X'. The upper triangle is scratch.</summary>
    public static void OfRows(MatrixView x, MatrixSpan result, Update update, WorkerTeam team) =>
        team.Run(new Job(x, ofRows: true, result, update), WorkerTeam.TasksFor(result.Columns, Block));

    /// <summary>Updates the lower triangle with X' X. The upper triangle is scratch.</summary>
    public static void OfColumns(MatrixView x, MatrixSpan result, Update update, WorkerTeam team) =>
        team.Run(new Job(x, ofRows: false, result, update), WorkerTeam.TasksFor(result.Columns, Block));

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
