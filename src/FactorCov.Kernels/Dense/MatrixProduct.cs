using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FactorCov.Kernels;

/// <summary>
/// The cache-blocking loops that turn <see cref="Tile{TLanes}"/> into a matrix product on one thread.
/// </summary>
internal static unsafe class MatrixProduct<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    // A packed block of the left operand stays in the second-level cache, and six right columns in the first.
    private const int MostDepth = 256;
    private const int BlockRows = 128;
    private const int BlockColumns = 768;
    private const int StepsAhead = 4;
    private const int TileColumns = Tile<TLanes>.Columns;

    private static int TileRows => Tile<TLanes>.Rows<double>();

    /// <summary>
    /// Overwrites the result with left * right, or adds or subtracts that product. With <paramref name="lowerOnly"/>,
    /// entries above the diagonal may be left as they were or updated.
    /// </summary>
    public static void Multiply(
        Operand left, Operand right, MatrixSpan result, Update update, Workspace scratch, bool lowerOnly)
    {
        Guard.That(left.Rows == result.Rows && left.Columns == right.Rows && right.Columns == result.Columns);
        Guard.That(!result.Overlaps(left.Stored) && !result.Overlaps(right.Stored));
        int total = left.Columns;
        if (total == 0 || result.Data.IsEmpty)
        {
            if (update == Update.Overwrite)
            {
                result.Clear();
            }

            return;
        }

        int evenDepth = WorkerTeam.TasksFor(total, WorkerTeam.TasksFor(total, MostDepth));
        using Workspace.Frame frame = scratch.Enter();
        double* panels = scratch.TakePointer<double>(BlockRows * MostDepth);
        double* strips = scratch.TakePointer<double>(BlockColumns * MostDepth);
        double* edge = scratch.TakePointer<double>(TileRows * TileColumns);
        fixed (double* a = left.Stored.Data, b = right.Stored.Data, c = result.Data)
        {
            Strip<double> rows = new(a, left.Rows, left.RowStep, left.ColumnStep);
            Strip<double> columns = new(b, right.Columns, right.ColumnStep, right.RowStep);
            Target target = new(c, result.Rows, result.Columns, result.Stride, lowerOnly, edge);
            for (int k = 0; k < total; k += evenDepth)
            {
                int depth = Math.Min(evenDepth, total - k);
                Accumulate(depth, rows.From(0, k), columns.From(0, k), target, update, panels, strips);
                update = update == Update.Overwrite ? Update.Add : update;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(
        int depth,
        Strip<double> rows,
        Strip<double> columns,
        Target target,
        Update update,
        double* panels,
        double* strips)
    {
        // Columns that are contiguous in memory stream well where they are.
        bool packColumns = columns.Step != 1;
        for (int firstColumn = 0; firstColumn < columns.Count; firstColumn += BlockColumns)
        {
            int endColumn = Math.Min(columns.Count, firstColumn + BlockColumns);
            if (packColumns)
            {
                PackStrips(depth, columns.From(firstColumn), endColumn - firstColumn, strips);
            }

            for (int firstRow = target.LowerOnly ? firstColumn : 0; firstRow < rows.Count; firstRow += BlockRows)
            {
                int endRow = Math.Min(rows.Count, firstRow + BlockRows);
                PackPanels(depth, rows.From(firstRow), endRow - firstRow, panels);

                for (int j = firstColumn; j < endColumn; j += TileColumns)
                {
                    Strip<double> strip = packColumns
                        ? new(strips + ((j - firstColumn) * depth), endColumn - j, spacing: 1, step: TileColumns)
                        : columns.From(j);
                    for (int i = firstRow; i < endRow; i += TileRows)
                    {
                        target.Apply(i, j, depth, panels + ((i - firstRow) * depth), strip, update);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackPanels(int depth, Strip<double> rows, int count, double* panels)
    {
        if (rows.Spacing != 1)
        {
            for (int i = 0; i < count; i += TileRows)
            {
                Tile<TLanes>.Pack(depth, rows.From(i), panels + (i * depth));
            }

            return;
        }

        // Contiguous rows are read in one run for each step, across all the panels that they fill.
        int whole = count / TileRows * TileRows, rest = count - whole;
        for (int k = 0; k < depth; k++)
        {
            double* from = rows.First + (k * rows.Step), to = panels + (k * TileRows);
            Prefetch(from + (StepsAhead * rows.Step), whole);
            for (double* end = from + whole; from < end; from += TileRows, to += TileRows * depth)
            {
                Unsafe.CopyBlockUnaligned(to, from, (uint)(TileRows * sizeof(double)));
            }

            for (int i = 0; i < TileRows && rest > 0; i += TLanes.Count)
            {
                TLanes.Store(i + TLanes.Count <= rest ? TLanes.Load(from + i) : default, to + i);
            }

            for (int i = rest & -TLanes.Count; i < rest; i++)
            {
                to[i] = from[i];
            }
        }
    }

    /// <summary>Steps are a page or so apart, which is further than the processor looks ahead by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* first, int count)
    {
        for (int i = 0; i < count && Sse.IsSupported; i += Aligned.LineDoubles)
        {
            Sse.Prefetch0(first + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackStrips(int depth, Strip<double> columns, int count, double* strips)
    {
        for (int k = 0; k < depth; k++)
        {
            double* from = columns.First + (k * columns.Step), to = strips + (k * TileColumns);
            int remaining = count;
            Prefetch(from + (StepsAhead * columns.Step), Math.Min(count, BlockRows));
            for (; remaining >= TileColumns; remaining -= TileColumns, from += TileColumns, to += TileColumns * depth)
            {
                Unsafe.CopyBlockUnaligned(to, from, TileColumns * sizeof(double));
            }

            for (int j = 0; j < remaining; j++)
            {
                to[j] = from[j];
            }
        }
    }

    /// <summary>The result matrix. A tile that hangs over its border goes through a full-sized stand-in.</summary>
    private readonly struct Target(double* entries, int rows, int columns, nint stride, bool lowerOnly, double* edge)
    {
        public bool LowerOnly => lowerOnly;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Apply(int row, int column, int depth, double* panel, in Strip<double> strip, Update update)
        {
            if (lowerOnly && row + TileRows <= column)
            {
                return;
            }

            double* corner = entries + row + (column * stride);
            int height = Math.Min(TileRows, rows - row), width = Math.Min(TileColumns, columns - column);
            if (height == TileRows && width == TileColumns)
            {
                Tile<TLanes>.Multiply<Doubles<TLanes>, double>(depth, panel, strip, corner, stride, update);
                return;
            }

            if (2 * height > TileRows)
            {
                Tile<TLanes>.Multiply<Doubles<TLanes>, double>(depth, panel, strip, edge, TileRows, Update.Overwrite);
            }

            for (int i = 0; i < height && 2 * height <= TileRows; i += TLanes.Count)
            {
                Tile<TLanes>.MultiplyOneVector(depth, (TLanes*)(panel + i), strip, (TLanes*)(edge + i));
            }

            double sign = (int)update;
            for (int j = 0; j < width; j++)
            {
                double* to = corner + (j * stride), from = edge + (j * TileRows);
                int i = 0;
                for (; i + TLanes.Count <= height; i += TLanes.Count)
                {
                    TLanes sums = TLanes.Load(from + i);
                    TLanes.Store(
                        update == Update.Overwrite
                            ? sums
                            : TLanes.MultiplyAdd(sums, TLanes.Broadcast(sign), TLanes.Load(to + i)),
                        to + i);
                }

                for (; i < height; i++)
                {
                    to[i] = update == Update.Overwrite ? from[i] : to[i] + (sign * from[i]);
                }
            }
        }
    }
}
