using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Matrix-vector products, four columns at a time so that the vector passes through registers less often.
/// </summary>
internal static unsafe class MatrixVector<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>result = matrix' * vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Project(MatrixView matrix, ReadOnlySpan<double> vector, Span<double> result)
    {
        Guard.That(vector.Length == matrix.Rows && result.Length == matrix.Columns);
        Guard.That(!vector.Overlaps(result) && !matrix.Data.Overlaps(result));
        fixed (double* entries = matrix.Data, x = vector)
        {
            Strip<double> columns = new(entries, matrix.Columns, matrix.Stride, step: 1);
            nint rows = matrix.Rows;
            for (int j = 0; j < result.Length; j += 4)
            {
                double* a = columns.Series(j), b = columns.Series(j + 1);
                double* c = columns.Series(j + 2), d = columns.Series(j + 3);
                TLanes sa = default, sb = default, sc = default, sd = default;
                nint i = 0;
                for (; i + TLanes.Count <= rows; i += TLanes.Count)
                {
                    TLanes lanes = TLanes.Load(x + i);
                    sa = TLanes.MultiplyAdd(lanes, TLanes.Load(a + i), sa);
                    sb = TLanes.MultiplyAdd(lanes, TLanes.Load(b + i), sb);
                    sc = TLanes.MultiplyAdd(lanes, TLanes.Load(c + i), sc);
                    sd = TLanes.MultiplyAdd(lanes, TLanes.Load(d + i), sd);
                }

                double ta = TLanes.Sum(sa), tb = TLanes.Sum(sb), tc = TLanes.Sum(sc), td = TLanes.Sum(sd);
                for (; i < rows; i++)
                {
                    (ta, tb, tc, td) = (ta + (x[i] * a[i]), tb + (x[i] * b[i]), tc + (x[i] * c[i]), td + (x[i] * d[i]));
                }

                // Past the last column the strip repeats it, and so the same sum is written again.
                int last = result.Length - 1;
                result[j] = ta;
                result[Math.Min(j + 1, last)] = tb;
                result[Math.Min(j + 2, last)] = tc;
                result[Math.Min(j + 3, last)] = td;
            }
        }
    }

    /// <summary>result += scale * matrix * weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(double scale, MatrixView matrix, ReadOnlySpan<double> weights, Span<double> result)
    {
        Guard.That(weights.Length == matrix.Columns && result.Length == matrix.Rows);
        Guard.That(!weights.Overlaps(result) && !matrix.Data.Overlaps(result));
        fixed (double* entries = matrix.Data, y = result)
        {
            Strip<double> columns = new(entries, matrix.Columns, matrix.Stride, step: 1);
            nint rows = matrix.Rows;
            for (int j = 0; j < weights.Length; j += 4)
            {
                double* a = columns.Series(j), b = columns.Series(j + 1);
                double* c = columns.Series(j + 2), d = columns.Series(j + 3);
                double wa = scale * weights[j];
                double wb = j + 1 < weights.Length ? scale * weights[j + 1] : 0;
                double wc = j + 2 < weights.Length ? scale * weights[j + 2] : 0;
                double wd = j + 3 < weights.Length ? scale * weights[j + 3] : 0;
                TLanes va = TLanes.Broadcast(wa), vb = TLanes.Broadcast(wb);
                TLanes vc = TLanes.Broadcast(wc), vd = TLanes.Broadcast(wd);
                nint i = 0;
                for (; i + TLanes.Count <= rows; i += TLanes.Count)
                {
                    TLanes sum = TLanes.MultiplyAdd(va, TLanes.Load(a + i), TLanes.Load(y + i));
                    sum = TLanes.MultiplyAdd(vb, TLanes.Load(b + i), sum);
                    sum = TLanes.MultiplyAdd(vc, TLanes.Load(c + i), sum);
                    TLanes.Store(TLanes.MultiplyAdd(vd, TLanes.Load(d + i), sum), y + i);
                }

                for (; i < rows; i++)
                {
                    y[i] += (wa * a[i]) + (wb * b[i]) + ((wc * c[i]) + (wd * d[i]));
                }
            }
        }
    }

    /// <summary>
    /// result += A x, where A is the part of a <see cref="SymmetricMatrix"/> that a strip of its columns, from the
    /// diagonal down, and the strip's mirror image make up. Each entry is read once and used twice.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplySymmetric(MatrixView strip, ReadOnlySpan<double> vector, Span<double> result)
    {
        const int Block = SymmetricMatrix.Block;
        Guard.That(strip.Rows % Block == 0 && strip.Columns % Block == 0 && strip.Columns <= strip.Rows);
        Guard.That(vector.Length == strip.Rows && result.Length == strip.Rows && !vector.Overlaps(result));
        fixed (double* entries = strip.Data, x = vector, y = result)
        {
            for (nint j = 0, rows = strip.Rows, stride = strip.Stride; j < strip.Columns; j += 4)
            {
                double* a = entries + (j * stride), b = a + stride, c = b + stride, d = c + stride;
                TLanes xa = TLanes.Broadcast(x[j]), xb = TLanes.Broadcast(x[j + 1]);
                TLanes xc = TLanes.Broadcast(x[j + 2]), xd = TLanes.Broadcast(x[j + 3]);
                TLanes sa = default, sb = default, sc = default, sd = default;
                for (nint i = j & -Block, mirrored = i + Block; i < rows; i += TLanes.Count)
                {
                    TLanes va = TLanes.Load(a + i), vb = TLanes.Load(b + i);
                    TLanes vc = TLanes.Load(c + i), vd = TLanes.Load(d + i);
                    TLanes sum = TLanes.MultiplyAdd(vb, xb, TLanes.MultiplyAdd(va, xa, TLanes.Load(y + i)));
                    TLanes.Store(TLanes.MultiplyAdd(vd, xd, TLanes.MultiplyAdd(vc, xc, sum)), y + i);
                    if (i >= mirrored)
                    {
                        TLanes lanes = TLanes.Load(x + i);
                        sa = TLanes.MultiplyAdd(va, lanes, sa);
                        sb = TLanes.MultiplyAdd(vb, lanes, sb);
                        sc = TLanes.MultiplyAdd(vc, lanes, sc);
                        sd = TLanes.MultiplyAdd(vd, lanes, sd);
                    }
                }

                y[j] += TLanes.Sum(sa);
                y[j + 1] += TLanes.Sum(sb);
                y[j + 2] += TLanes.Sum(sc);
                y[j + 3] += TLanes.Sum(sd);
            }
        }
    }
}
