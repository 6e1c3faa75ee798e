using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace FactorCov.Kernels;

/// <summary>
/// The pairs of one block that the screen could not rule out, waiting to be computed in double precision.
/// </summary>
/// <remarks>
/// That work waits on memory, two whole series for each pair. Taken later and by first series, each pair finds that one
/// in the cache, and fetches the next pair's other one while it runs.
/// </remarks>
internal unsafe ref struct Survivors<TLanes>(SweepInput input, int first, int block, Workspace scratch)
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Capacity = 4096;

    private readonly SweepInput _input = input;
    private readonly Span<(int First, int Second)> _waiting = scratch.Take<(int, int)>(Capacity);
    private readonly Span<(int First, int Second)> _sorted = scratch.Take<(int, int)>(Capacity);
    private readonly Span<int> _starts = scratch.Take<int>(block + 1);
    private int _count;

    public static long ScratchBytes(int block) =>
        (2 * Aligned.SizeOf<(int, int)>(Capacity)) + Aligned.SizeOf<int>(block + 1);

    /// <summary>
    /// Adds the pairs of a partner with the marked series of a panel, and returns how many there were.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(ulong marks, int panel, int second, ref PairBatch batch)
    {
        if (_count + 64 > Capacity)
        {
            Compute(ref batch);
        }

        int before = _count;
        for (; marks != 0 && panel + BitOperations.TrailingZeroCount(marks) < second; marks &= marks - 1)
        {
            _waiting[_count++] = (panel + BitOperations.TrailingZeroCount(marks), second);
        }

        return _count - before;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ref PairBatch batch)
    {
        _starts.Clear();
        foreach ((int series, _) in _waiting[.._count])
        {
            _starts[series - first + 1]++;
        }

        Counting.Accumulate(_starts);
        foreach ((int First, int Second) pair in _waiting[.._count])
        {
            _sorted[_starts[pair.First - first]++] = pair;
        }

        fixed (double* series = _input.Series.Data, gains = _input.Gains)
        {
            nint stride = _input.Series.Stride;
            for (int k = 0; k < _count; k++)
            {
                (int i, int j) = _sorted[k];
                double* next = series + (_sorted[Math.Min(k + 1, _count - 1)].Second * stride);
                (double s, double q) = Sums(series + (i * stride), series + (j * stride), gains, _input.Length, next);
                batch.Consider(i, j, s, q);
            }
        }

        _count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double S, double Q) Sums(double* left, double* right, double* gains, nint length, double* next)
    {
        TLanes s0 = default, s1 = default, q0 = default, q1 = default;
        nint t = 0;
        for (nint u = TLanes.Count; u + TLanes.Count <= length; t += 2 * TLanes.Count, u += 2 * TLanes.Count)
        {
            if (Sse.IsSupported)
            {
                Sse.Prefetch0(next + t);
                Sse.Prefetch0(next + u);
            }

            TLanes x0 = TLanes.Load(left + t) * TLanes.Load(right + t), y0 = x0 * TLanes.Load(gains + t);
            TLanes x1 = TLanes.Load(left + u) * TLanes.Load(right + u), y1 = x1 * TLanes.Load(gains + u);
            s0 += x0;
            s1 += x1;
            q0 = TLanes.MultiplyAdd(y0, y0, q0);
            q1 = TLanes.MultiplyAdd(y1, y1, q1);
        }

        double s = TLanes.Sum(s0 + s1), q = TLanes.Sum(q0 + q1);
        for (; t < length; t++)
        {
            double x = left[t] * right[t], y = x * gains[t];
            (s, q) = (s + x, q + (y * y));
        }

        return (s, q);
    }
}
