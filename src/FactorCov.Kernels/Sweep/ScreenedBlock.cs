using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// One block of the sweep in small integers. They rule most pairs out by the bound in <see cref="Quantized"/>, and the
/// survivors are computed one by one in double precision.
/// </summary>
internal static unsafe class ScreenedBlock<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Partners = Tile<TLanes>.Columns;

    // Beside its cost in a double tile, a pair costs a quarter as much to screen and up to seven times as much alone.
    private const double MostSurvivors = 0.1;

    private static int Panel => Tile<TLanes>.Rows<int>();

    public static long ScratchBytes(int length, int block) =>
        Aligned.SizeOf<int>((long)block * ValueWords(length))
        + Aligned.SizeOf<int>((long)block * SquareWords(length))
        + (2 * Aligned.SizeOf<int>(Partners * Panel));

    /// <summary>Sweeps the series from first to end against later ones, for as long as screening pays.</summary>
    /// <returns>The first partner that has not been swept.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Run(
        SweepInput input, Quantized quantized, int first, int end, ref PairBatch batch, Workspace scratch)
    {
        int valueWords = ValueWords(input.Length), squareWords = input.Adaptive ? SquareWords(input.Length) : 0;
        int padded = WorkerTeam.TasksFor(end - first, Panel) * Panel;
        using Workspace.Frame frame = scratch.Enter();
        int* valuePanels = scratch.TakePointer<int>(padded * valueWords);
        int* squarePanels = scratch.TakePointer<int>(padded * squareWords);
        int* s = scratch.TakePointer<int>(Partners * Panel), q = scratch.TakePointer<int>(Partners * Panel);
        new Span<int>(q, Partners * Panel).Fill(1);
        ulong* survivors = stackalloc ulong[Partners];
        fixed (void* x = quantized.Values, b = quantized.Squares)
        {
            Strip<int> values = new((int*)x, input.Count, quantized.Stride / 2, step: 1);
            Strip<int> squares = new((int*)b, input.Count, quantized.Stride / 4, step: 1);
            for (int i = first; i < end; i += Panel)
            {
                Tile<TLanes>.Pack(valueWords, values.From(i), valuePanels + ((i - first) * valueWords));
                Tile<TLanes>.Pack(squareWords, squares.From(i), squarePanels + ((i - first) * squareWords));
            }

            // What screening has saved so far, in survivors. It starts with enough for a cluster on the diagonal.
            double credit = Partners * padded / 2.0;
            int j = first + 1;
            for (; j < input.Count && credit >= 0 && !batch.Overflowed; j += Partners)
            {
                int partners = Math.Min(Partners, input.Count - j);
                for (int i = first; i < Math.Min(end, j + partners - 1); i += Panel)
                {
                    int* panel = valuePanels + ((i - first) * valueWords);
                    Tile<TLanes>.Multiply<Shorts<TLanes>, int>(
                        valueWords, panel, values.From(j), s, Panel, Update.Overwrite);
                    if (input.Adaptive)
                    {
                        panel = squarePanels + ((i - first) * squareWords);
                        Tile<TLanes>.Multiply<Bytes<TLanes>, int>(
                            squareWords, panel, squares.From(j), q, Panel, Update.Overwrite);
                    }

                    credit += MostSurvivors * Partners * Panel;
                    MarkSurvivors((TLanes*)s, (TLanes*)q, quantized.Margin, quantized.Slope, survivors);
                    for (int k = 0; k < partners; k++)
                    {
                        credit -= survivors[k] == 0 ? 0 : Recompute(input, survivors[k], i, j + k, ref batch);
                    }
                }
            }

            return j;
        }
    }

    private static int ValueWords(int length) => (length + 1) / 2;

    private static int SquareWords(int length) => (length + 3) / 4;

    /// <summary>
    /// Writes a mask for each partner, with a bit for each series of the panel that the bound cannot rule out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MarkSurvivors(TLanes* s, TLanes* q, float margin, float slope, ulong* survivors)
    {
        for (int k = 0; k < Partners; k++)
        {
            ulong mask = 0;
            for (int v = 0; v < Tile<TLanes>.Vectors; v++)
            {
                mask |= (ulong)TLanes.SquareAtLeast(*s++, margin, *q++, slope) << (v * 2 * TLanes.Count);
            }

            survivors[k] = mask;
        }
    }

    /// <summary>Computes the marked pairs exactly, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int Recompute(in SweepInput input, ulong survivors, int first, int second, ref PairBatch batch)
    {
        int count = 0;
        fixed (double* entries = input.Series.Data, gains = input.Gains)
        {
            nint stride = input.Series.Stride;
            for (; survivors != 0 && first + BitOperations.TrailingZeroCount(survivors) < second; count++)
            {
                int i = first + BitOperations.TrailingZeroCount(survivors);
                (double s, double q) = Sums(entries + (i * stride), entries + (second * stride), gains, input.Length);
                batch.Consider(i, second, s, q);
                survivors &= survivors - 1;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double S, double Q) Sums(double* left, double* right, double* gains, nint length)
    {
        TLanes s0 = default, s1 = default, q0 = default, q1 = default;
        nint t = 0;
        for (nint next = TLanes.Count; next + TLanes.Count <= length; t += 2 * TLanes.Count, next += 2 * TLanes.Count)
        {
            TLanes x0 = TLanes.Load(left + t) * TLanes.Load(right + t);
            TLanes x1 = TLanes.Load(left + next) * TLanes.Load(right + next);
            TLanes y0 = x0 * TLanes.Load(gains + t), y1 = x1 * TLanes.Load(gains + next);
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
