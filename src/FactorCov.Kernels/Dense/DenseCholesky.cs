namespace FactorCov.Kernels;

/// <summary>A right-looking blocked Cholesky factorisation whose blocks a team hands to a back end.</summary>
internal static class DenseCholesky
{
    /// <summary>Replaces the lower triangle by L, where matrix = L L'. The upper triangle is scratch.</summary>
    public static Definiteness Factor(MatrixSpan matrix, DenseBackend backend, WorkerTeam team)
    {
        Guard.That(matrix.Rows == matrix.Columns);
        int order = matrix.Rows;

        // Wide blocks pass over the trailing matrix less often; narrow ones leave less to a single thread.
        int block = order < 1200 ? 96 : 192;
        for (int first = 0; first < order; first += block)
        {
            int width = Math.Min(block, order - first), next = first + width, rest = order - next;
            MatrixSpan corner = matrix.Block(first, first, width, width);
            Definiteness outcome = backend.Cholesky(corner, team.Scratch);
            if (!outcome.IsProven)
            {
                return outcome.Offset(first);
            }

            MatrixSpan below = matrix.Block(next, first, rest, width);
            int tasks = WorkerTeam.TasksFor(rest, block);
            team.Run(new DivideJob(below, corner, backend), tasks);
            team.Run(new UpdateJob(below, matrix.Block(next, next, rest, rest), backend), tasks);
        }

        return Definiteness.Proven;
    }

    /// <summary>ln det(L L').</summary>
    public static double LogDeterminant(MatrixView lower)
    {
        double sum = 0;
        for (int i = 0; i < lower.Columns; i++)
        {
            sum += Math.Log(lower[i, i]);
        }

        return 2 * sum;
    }

    private readonly ref struct DivideJob(MatrixSpan below, MatrixView corner, DenseBackend backend) : IJob
    {
        private readonly MatrixSpan _below = below;
        private readonly MatrixView _corner = corner;

        public void Run(int task, Workspace scratch)
        {
            int block = _below.Columns, first = task * block;
            backend.DivideByTranspose(
                _below.Block(first, 0, Math.Min(block, _below.Rows - first), block), _corner, scratch);
        }
    }

    private readonly ref struct UpdateJob(MatrixView below, MatrixSpan trailing, DenseBackend backend) : IJob
    {
        private readonly MatrixView _below = below;
        private readonly MatrixSpan _trailing = trailing;

        public void Run(int task, Workspace scratch)
        {
            int block = _below.Columns, first = task * block, rows = _below.Rows - first;
            MatrixSpan target = _trailing.Block(first, first, rows, Math.Min(block, rows));
            backend.SubtractGram(_below.Block(first, 0, rows, block), target, scratch);
        }
    }
}
