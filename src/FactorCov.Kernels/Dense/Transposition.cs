using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// <see cref="MatrixView.TransposeTo"/> for a matrix that is larger than the caches. It goes by strips of as many
/// columns as a cache line has entries, so that it reads a few long runs and writes whole lines.
/// </summary>
internal readonly unsafe ref struct Transposition(MatrixView source, MatrixSpan destination) : IJob
{
    private const int Strip = Aligned.LineDoubles, RowsPerTask = 256;

    private readonly MatrixView _source = source;
    private readonly MatrixSpan _destination = destination;

    public static void Run(MatrixView source, MatrixSpan destination, WorkerTeam team)
    {
        Guard.That(destination.Rows == source.Columns && destination.Columns == source.Rows);
        Guard.That(!source.Data.Overlaps(destination.Data));
        team.Run(new Transposition(source, destination), WorkerTeam.TasksFor(source.Rows, RowsPerTask));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int task, Workspace scratch)
    {
        int first = task * RowsPerTask, rows = Math.Min(RowsPerTask, _source.Rows - first), column = 0;
        (nint from, nint to) = (_source.Stride, _destination.Stride);
        fixed (double* read = _source.Data, write = _destination.Data)
        {
            for (; column + Strip <= _source.Columns; column += Strip)
            {
                int next = column + Strip;
                _source.Block(first, next, rows, Math.Min(Strip, _source.Columns - next)).Prefetch();
                double* x = read + (column * from) + first, y = write + (first * to) + column;
                for (int row = 0; row < rows; row++, x++, y += to)
                {
                    (y[0], y[1], y[2], y[3]) = (x[0], x[from], x[2 * from], x[3 * from]);
                    (y[4], y[5], y[6], y[7]) = (x[4 * from], x[5 * from], x[6 * from], x[7 * from]);
                }
            }
        }

        int left = _source.Columns - column;
        _source.Block(first, column, rows, left).TransposeTo(_destination.Block(column, first, left, rows));
    }
}
