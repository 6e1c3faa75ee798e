using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Solves with a sparse factor for many right sides, one in each vector lane.</summary>
internal static unsafe class SparseSubstitution<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>columns = inv(A) columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(SparseCholesky factor, MatrixSpan columns, Workspace scratch)
    {
        ReadOnlySpan<int> positions = factor.Shape.Positions;
        Guard.That(columns.Rows == positions.Length);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> lanes = scratch.Take<double>(positions.Length * TLanes.Count);
        for (int first = 0; first < columns.Columns; first += TLanes.Count)
        {
            int count = Math.Min(TLanes.Count, columns.Columns - first);
            Span<double> entries = columns.ColumnRange(first, count).Data;
            if (count < TLanes.Count)
            {
                lanes.Clear();
            }

            for (int i = 0; i < positions.Length; i++)
            {
                for (int lane = 0; lane < count; lane++)
                {
                    lanes[(positions[i] * TLanes.Count) + lane] = entries[(lane * columns.Stride) + i];
                }
            }

            fixed (double* x = lanes, tail = factor.Tail.Data)
            {
                Strip<double> triangle = new(tail, factor.Tail.Columns, factor.Tail.Stride, step: 1);
                HeadSubstitution.Forward(factor, (Row*)x);
                ForwardDense(triangle, (Row*)x + factor.Shape.HeadColumns);
                BackwardDense(triangle, (Row*)x + factor.Shape.HeadColumns);
                HeadSubstitution.Backward(factor, (Row*)x);
            }

            for (int i = 0; i < positions.Length; i++)
            {
                for (int lane = 0; lane < count; lane++)
                {
                    entries[(lane * columns.Stride) + i] = lanes[(positions[i] * TLanes.Count) + lane];
                }
            }
        }
    }

    /// <summary>Four columns at a time, so that each row of x is loaded and stored a quarter as often.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForwardDense(Strip<double> lower, Row* x)
    {
        for (int first = 0; first < lower.Count; first += 4)
        {
            int end = Math.Min(lower.Count, first + 4);
            for (int j = first; j < end; j++)
            {
                double* column = lower.Series(j);
                x[j] = Row.Scale(x[j], 1 / column[j]);
                for (int i = j + 1; i < end; i++)
                {
                    x[i] = Row.MultiplyAdd(x[j], -column[i], x[i]);
                }
            }

            if (end == lower.Count)
            {
                break;
            }

            double* a = lower.Series(first), b = a + lower.Spacing, c = b + lower.Spacing, d = c + lower.Spacing;
            Row xa = Row.Scale(x[first], -1), xb = Row.Scale(x[first + 1], -1);
            Row xc = Row.Scale(x[first + 2], -1), xd = Row.Scale(x[first + 3], -1);
            for (nint i = end; i < lower.Count; i++)
            {
                Row half = Row.MultiplyAdd(xb, b[i], Row.MultiplyAdd(xa, a[i], x[i]));
                x[i] = Row.MultiplyAdd(xd, d[i], Row.MultiplyAdd(xc, c[i], half));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BackwardDense(Strip<double> lower, Row* x)
    {
        Row* known = stackalloc Row[4];
        for (int first = (lower.Count - 1) & -4; first >= 0; first -= 4)
        {
            int end = Math.Min(lower.Count, first + 4);
            double* a = lower.Series(first), b = a + lower.Spacing, c = b + lower.Spacing, d = c + lower.Spacing;
            Row sa = default, sb = default, sc = default, sd = default;
            for (nint i = end; i < lower.Count; i++)
            {
                Row row = x[i];
                sa = Row.MultiplyAdd(row, a[i], sa);
                sb = Row.MultiplyAdd(row, b[i], sb);
                sc = Row.MultiplyAdd(row, c[i], sc);
                sd = Row.MultiplyAdd(row, d[i], sd);
            }

            (known[0], known[1], known[2], known[3]) = (sa, sb, sc, sd);
            for (int j = end - 1; j >= first; j--)
            {
                double* column = lower.Series(j);
                Row rest = Row.MultiplyAdd(known[j - first], -1, x[j]);
                for (int i = j + 1; i < end; i++)
                {
                    rest = Row.MultiplyAdd(x[i], -column[i], rest);
                }

                x[j] = Row.Scale(rest, 1 / column[j]);
            }
        }
    }

    private readonly struct Row(TLanes lanes) : IRow<Row>
    {
        private readonly TLanes _lanes = lanes;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Scale(Row row, double factor) => new(row._lanes * TLanes.Broadcast(factor));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row MultiplyAdd(Row row, double factor, Row sum) =>
            new(TLanes.MultiplyAdd(row._lanes, TLanes.Broadcast(factor), sum._lanes));
    }
}
