using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Gives the final verdict on one thread's pairs, so that both sweeps decide alike, and passes them on in batches.
/// </summary>
internal ref struct PairBatch(SweepInput input, PairList pairs, Workspace scratch)
{
    public const int Capacity = 1024;

    private readonly Span<PairList.Pair> _batch = scratch.Take<PairList.Pair>(Capacity);
    private readonly double _level = input.Level;
    private readonly bool _adaptive = input.Adaptive;
    private int _count;

    public readonly bool Overflowed => pairs.Overflowed;

    /// <summary>Takes a pair with its sums s and q, as <see cref="SweepInput.Slope"/> defines them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Consider(int first, int second, double s, double q)
    {
        double spread = _adaptive ? Math.Sqrt(double.MaxNative(q - (s * s), 0)) : 1;
        if (Math.Abs(s) >= _level * spread && s != 0)
        {
            _batch[_count++] = new PairList.Pair(first, second, s, spread);
            if (_count == Capacity)
            {
                Flush();
            }
        }
    }

    public void Flush()
    {
        pairs.Add(_batch[.._count]);
        _count = 0;
    }
}
