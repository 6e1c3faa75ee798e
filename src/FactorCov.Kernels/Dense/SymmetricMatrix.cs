using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// A symmetric matrix as the eigenvalue kernels want it: a lower triangle, padded with zeros to a multiple of eight.
/// The blocks of eight along the diagonal are whole, so that every column starts on a vector boundary.
/// </summary>
internal readonly ref struct SymmetricMatrix
{
    public const int Block = Aligned.LineDoubles;

    // A task's share of the triangle should fit the second-level cache.
    private const int EntriesPerTask = 80_000;
    private const int CubeBlock = 48;

    /// <summary>
    /// Takes room in the caller's frame of scratch. Write <see cref="Lower"/>, then call <see cref="Finish"/>.
    /// </summary>
    public SymmetricMatrix(int order, Workspace scratch)
    {
        Guard.That(order > 0);
        Entries = scratch.TakeMatrix(Aligned.Stride(order), Aligned.Stride(order));
        Lower = Entries.Block(0, 0, order, order);
    }

    /// <summary>All of it, with the padding.</summary>
    public MatrixSpan Entries { get; }

    public MatrixSpan Lower { get; }

    /// <summary>A finished copy of a lower triangle, divided by a number.</summary>
    public static SymmetricMatrix Of(MatrixView lower, double divisor, Workspace scratch)
    {
        Guard.That(lower.Rows == lower.Columns);
        SymmetricMatrix copy = new(lower.Rows, scratch);
        for (int j = 0; j < lower.Columns; j++)
        {
            TensorPrimitives.Divide(lower.Column(j)[j..], divisor, copy.Lower.Column(j)[j..]);
        }

        return copy.Finish();
    }

    public SymmetricMatrix Finish()
    {
        Entries.Block(Lower.Rows, 0, Entries.Rows - Lower.Rows, Entries.Columns).Clear();
        for (int first = 0; first < Entries.Rows; first += Block)
        {
            Entries.Block(first, first, Block, Block).MirrorLower();
        }

        return this;
    }

    /// <summary>result = entries * x. Both are padded.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        int tasks = (int)Math.Min(16, 1 + ((long)x.Length * x.Length / 2 / EntriesPerTask));
        MatrixSpan parts = team.Scratch.TakeMatrix(x.Length, tasks);
        team.Run(new MultiplyJob(Entries, x, parts), tasks);
        parts.View.SumColumnsTo(result);
    }

    /// <summary>The sums of all the eigenvalues, of their squares and of their cubes: traces of the powers.</summary>
    public (double Sum, double Squares, double Cubes) PowerSums(WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan parts = team.Scratch.TakeMatrix(3, WorkerTeam.TasksFor(Entries.Columns, CubeBlock));
        Span<double> sums = team.Scratch.Take<double>(3);
        team.Run(new PowerJob(Entries, parts), parts.Columns);
        parts.View.SumColumnsTo(sums);
        return (sums[0], sums[1], sums[2]);
    }

    private readonly ref struct MultiplyJob(MatrixView entries, ReadOnlySpan<double> x, MatrixSpan parts) : IJob
    {
        private readonly MatrixView _entries = entries;
        private readonly ReadOnlySpan<double> _x = x;
        private readonly MatrixSpan _parts = parts;

        public void Run(int task, Workspace scratch)
        {
            int first = FirstColumn(task), rows = _x.Length - first;
            Span<double> part = _parts.Column(task);
            part.Clear();
            KernelSet.Widest.MultiplySymmetric(
                _entries.Block(first, first, rows, FirstColumn(task + 1) - first), _x[first..], part[first..]);
        }

        /// <summary>Cuts the triangle into strips of equal area.</summary>
        private int FirstColumn(int task) =>
            (int)(_x.Length * (1 - Math.Sqrt(1 - ((double)task / _parts.Columns)))) & -Block;
    }

    /// <summary>
    /// The trace of the cube sums a_ij a_jk a_ki over all i, j, k. A task takes the triples whose middle block is its
    /// own, each once, and counts them by their orderings: a sixth of the work of a square.
    /// </summary>
    private readonly ref struct PowerJob(MatrixView entries, MatrixSpan parts) : IJob
    {
        private readonly MatrixView _entries = entries;
        private readonly MatrixSpan _parts = parts;

        public void Run(int task, Workspace scratch)
        {
            int first = task * CubeBlock, rows = _entries.Rows - first, width = Math.Min(CubeBlock, rows);
            MatrixSpan strip = scratch.TakeMatrix(rows, width), own = scratch.TakeMatrix(rows, width);
            MatrixSpan earlier = scratch.TakeMatrix(rows, width), corner = strip.Block(0, 0, width, width);
            MatrixView left = _entries.Block(first, 0, rows, first);
            _entries.Block(first, first, rows, width).CopyTo(strip);
            corner.MirrorLower();
            KernelSet.Widest.Multiply(
                left, left.Block(0, 0, width, first).Transposed, earlier, Update.Overwrite, scratch);
            KernelSet.Widest.Multiply(strip, corner, own, Update.Overwrite, scratch);
            Span<double> sums = _parts.Column(task);
            sums.Clear();
            for (int j = 0; j < width; j++)
            {
                ReadOnlySpan<double> inside = strip.Column(j)[..width], below = strip.Column(j)[width..];
                sums[0] += inside[j];
                sums[1] += TensorPrimitives.SumOfSquares(inside) + (2 * TensorPrimitives.SumOfSquares(below));
                sums[2] += TensorPrimitives.Dot(inside, own.Column(j)[..width])
                    + (3 * TensorPrimitives.Dot(inside, earlier.Column(j)[..width]))
                    + (3 * TensorPrimitives.Dot(below, own.Column(j)[width..]))
                    + (6 * TensorPrimitives.Dot(below, earlier.Column(j)[width..]));
            }
        }
    }
}
