using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>A reusable, supernodal, left-looking Cholesky factorisation P A P' = L L'.</summary>
internal sealed class SparseCholesky
{
    private const int None = -1;
    private const int SpareTailColumns = 192;

    // A pivot this small beside its diagonal entry is rounding error, and proves nothing.
    private const double SmallestPivot = 1e-13;

    private readonly Buffer<double> _head = new();
    private readonly Matrix _tail = new();

    public Supernodes Shape { get; } = new();

    /// <summary>The supernodes' panels, end to end.</summary>
    public ReadOnlySpan<double> Head => _head.Span;

    /// <summary>The dense trailing block of L, in the lower triangle.</summary>
    public MatrixView Tail => _tail.View;

    /// <summary>
    /// Factors the matrix that <see cref="Shape"/> has analysed, with another diagonal in place of its own.
    /// </summary>
    /// <returns>Proof, or the original index of the row at which the factorisation failed.</returns>
    public Definiteness Factor(
        SparseSymmetric matrix, ReadOnlySpan<double> diagonal, DenseBackend backend, WorkerTeam team)
    {
        Guard.That(matrix.Order == Shape.Order.Length && diagonal.Length == matrix.Order);
        _head.Resize(Shape.HeadEntries).Clear();
        ResizeTail(Shape.TailColumns, matrix.Order);
        using Workspace.Frame frame = team.Scratch.Enter();
        Frontal frontal = new(matrix, diagonal, Shape, _head.Span, backend, team.Scratch.Take<int>(matrix.Order));
        Definiteness outcome = FactorHead(frontal, backend, team);
        if (outcome.IsProven)
        {
            frontal.MapToTail();
            team.Run(new TailJob(frontal, Shape, _tail.Span), WorkerTeam.TasksFor(Shape.TailColumns, TailJob.Columns));
            outcome = DenseCholesky.Factor(_tail.Span, backend, team);
            outcome = CheckPivots(outcome, Tail, Shape.HeadColumns, diagonal);
        }

        return outcome.IsProven ? outcome : new Definiteness(Shape.Order[outcome.FailedPivot]);
    }

    /// <summary>ln det(A).</summary>
    public double LogDeterminant()
    {
        double sum = DenseCholesky.LogDeterminant(Tail);
        foreach (Supernodes.Node node in Shape.Nodes)
        {
            sum += DenseCholesky.LogDeterminant(Panel(node));
        }

        return sum;
    }

    /// <summary>x = inv(A) x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Solve(Span<double> x, Workspace scratch)
    {
        ReadOnlySpan<int> order = Shape.Order;
        Guard.That(x.Length == order.Length);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> ordered = scratch.Take<double>(x.Length);
        for (int i = 0; i < order.Length; i++)
        {
            ordered[i] = x[order[i]];
        }

        fixed (double* y = ordered)
        {
            HeadSubstitution.Forward<ScalarRow>(this, (ScalarRow*)y);
            Triangular.SolveBoth(Tail, ordered[Shape.HeadColumns..]);
            HeadSubstitution.Backward<ScalarRow>(this, (ScalarRow*)y);
        }

        for (int i = 0; i < order.Length; i++)
        {
            x[order[i]] = ordered[i];
        }
    }

    /// <summary>x = P' L x, which turns independent unit noise into noise whose covariance is A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByRoot(Span<double> x, Workspace scratch)
    {
        const int Band = 8;
        Guard.That(x.Length == Shape.Order.Length);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> y = scratch.Take(x.Length, 0.0);
        foreach (Supernodes.Node node in Shape.Nodes)
        {
            ReadOnlySpan<int> rows = Shape.Rows.Slice(node.FirstRow, node.Height);
            for (int j = 0; j < node.Width; j++)
            {
                ReadOnlySpan<double> column = Head.Slice(node.FirstEntry + (j * node.Height), node.Height);
                for (int i = j; i < rows.Length; i++)
                {
                    y[rows[i]] += column[i] * x[node.FirstColumn + j];
                }
            }
        }

        Span<double> from = x[Shape.HeadColumns..], to = y[Shape.HeadColumns..];
        for (int first = 0; first < from.Length; first += Band)
        {
            int end = Math.Min(from.Length, first + Band);
            for (int j = first; j < end; j++)
            {
                TensorPrimitives.MultiplyAdd(Tail.Column(j)[j..end], from[j], to[j..end], to[j..end]);
            }

            KernelSet.Widest.Combine(
                1, Tail.Block(end, first, from.Length - end, end - first), from[first..end], to[end..]);
        }

        for (int i = 0; i < y.Length; i++)
        {
            x[Shape.Order[i]] = y[i];
        }
    }

    /// <summary>
    /// A few more entries can join a graph up and multiply its tail's order, whose square is then far past the usual
    /// spare room. So a tail that has to grow is given room for hundreds more columns.
    /// </summary>
    private void ResizeTail(int order, int most)
    {
        if (_tail.Bytes <= (long)Aligned.Stride(order + 1) * (order + 1) * sizeof(double))
        {
            int roomy = Math.Min(most, order + SpareTailColumns);
            _tail.Resize(roomy, roomy);
        }

        _tail.Resize(order, order);
    }

    private MatrixSpan Panel(Supernodes.Node node) => new(_head.Span[node.FirstEntry..], node.Height, node.Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Definiteness FactorHead(Frontal frontal, DenseBackend backend, WorkerTeam team)
    {
        // A finished supernode waits in the list of the next column that it updates, with its place among its rows.
        ReadOnlySpan<Supernodes.Node> nodes = Shape.Nodes;
        Workspace scratch = team.Scratch;
        Span<int> waiting = scratch.Take(Shape.Order.Length, None);
        Span<int> next = scratch.Take<int>(nodes.Length), reached = scratch.Take<int>(nodes.Length);
        for (int s = 0; s < nodes.Length; s++)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            Supernodes.Node node = nodes[s];
            MatrixSpan panel = Panel(node);
            int end = node.FirstColumn + node.Width;
            frontal.MapTo(node);
            frontal.Load(node.FirstColumn, panel, firstRow: 0);
            for (int column = node.FirstColumn; column < end; column++)
            {
                for (int source; (source = waiting[column]) != None;)
                {
                    waiting[column] = next[source];
                    reached[source] =
                        frontal.Subtract(nodes[source], reached[source], end, panel, firstRow: 0, scratch);
                    Enlist(source, waiting, next, reached[source]);
                }
            }

            Definiteness outcome =
                CheckPivots(FactorPanel(panel, backend, scratch), panel, node.FirstColumn, frontal.Diagonal);
            if (!outcome.IsProven)
            {
                return outcome;
            }

            Enlist(s, waiting, next, reached[s] = node.Width);
        }

        return Definiteness.Proven;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enlist(int source, Span<int> waiting, Span<int> next, int reached)
    {
        Supernodes.Node node = Shape.Nodes[source];
        if (reached < node.Height)
        {
            ref int head = ref waiting[Shape.Rows[node.FirstRow + reached]];
            (next[source], head) = (head, source);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Definiteness FactorPanel(MatrixSpan panel, DenseBackend backend, Workspace scratch)
    {
        int width = panel.Columns;
        if (width <= NarrowCholesky.MostColumns)
        {
            return NarrowCholesky.Factor(panel);
        }

        MatrixSpan corner = panel.Block(0, 0, width, width);
        Definiteness outcome = backend.Cholesky(corner, scratch);
        if (outcome.IsProven)
        {
            backend.DivideByTranspose(panel.Block(width, 0, panel.Rows - width, width), corner, scratch);
        }

        return outcome;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Definiteness CheckPivots(
        Definiteness outcome, MatrixView lower, int firstColumn, ReadOnlySpan<double> diagonal)
    {
        for (int j = 0; j < (outcome.IsProven ? lower.Columns : outcome.FailedPivot); j++)
        {
            double pivot = lower.Data[j * (lower.Stride + 1)];
            if (!(pivot * pivot > SmallestPivot * diagonal[Shape.Order[firstColumn + j]]))
            {
                return new Definiteness(firstColumn + j);
            }
        }

        return outcome.Offset(firstColumn);
    }

    /// <summary>Forms a few columns of the tail: the matrix's own entries, less every supernode's update.</summary>
    private readonly ref struct TailJob(Frontal frontal, Supernodes shape, MatrixSpan tail) : IJob
    {
        public const int Columns = 48;

        private readonly Frontal _frontal = frontal;
        private readonly MatrixSpan _tail = tail;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int task, Workspace scratch)
        {
            int offset = task * Columns, width = Math.Min(Columns, _tail.Columns - offset);
            int first = shape.HeadColumns + offset;
            MatrixSpan target = _tail.Block(offset, offset, _tail.Rows - offset, width);
            target.Clear();
            _frontal.Load(first, target, offset);
            ReadOnlySpan<int> allRows = shape.Rows;
            foreach (Supernodes.Node node in shape.Nodes)
            {
                ReadOnlySpan<int> rows = allRows.Slice(node.FirstRow, node.Height);
                if (rows[^1] >= first && FirstAtLeast(rows, first) is int from && rows[from] < first + width)
                {
                    _frontal.Subtract(node, from, first + width, target, offset, scratch);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int FirstAtLeast(ReadOnlySpan<int> ascending, int value)
        {
            int low = 0;
            for (int length = ascending.Length; length > 1; length -= length / 2)
            {
                low += (length / 2) & ((ascending[low + (length / 2) - 1] - value) >> 31);
            }

            return low;
        }
    }
}
