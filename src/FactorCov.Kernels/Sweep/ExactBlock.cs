using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// One block of the sweep in double precision: a tile of the series, a tile of their squares, then the cut.
/// </summary>
internal static unsafe class ExactBlock<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Partners = Tile<TLanes>.Columns;

    // The vector test only has to let through every pair that PairBatch would keep.
    private const double Leniency = 1 - 1e-12;

    private static int Panel => Tile<TLanes>.Rows<double>();

    public static long ScratchBytes(int length, int block) =>
        (2 * Aligned.SizeOf<double>((long)block * length))
        + Aligned.SizeOf<double>(Partners * length)
        + (2 * Aligned.SizeOf<double>(Partners * Panel));

    /// <summary>
    /// Sweeps the series from first to end against each later one from <paramref name="partner"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(SweepInput input, int first, int end, int partner, ref PairBatch batch, Workspace scratch)
    {
        int length = input.Length, padded = WorkerTeam.TasksFor(end - first, Panel) * Panel;
        using Workspace.Frame frame = scratch.Enter();
        double* panels = scratch.TakePointer<double>(padded * length);
        double* squarePanels = scratch.TakePointer<double>(padded * length);
        double* partnerSquares = scratch.TakePointer<double>(Partners * length);
        double* s = scratch.TakePointer<double>(Partners * Panel), q = scratch.TakePointer<double>(Partners * Panel);
        ReadOnlySpan<double> gains = input.Adaptive ? input.Gains : [];
        new Span<double>(q, Partners * Panel).Fill(1);
        fixed (double* entries = input.Series.Data)
        {
            Strip<double> series = new(entries, input.Count, input.Series.Stride, step: 1);
            for (int i = first; i < end; i += Panel)
            {
                int offset = (i - first) * length;
                Tile<TLanes>.Pack(length, series.From(i), panels + offset);
                SquarePanel(gains, (TLanes*)(panels + offset), (TLanes*)(squarePanels + offset));
            }

            for (int j = Math.Max(partner, first + 1); j < input.Count && !batch.Overflowed; j += Partners)
            {
                int partners = Math.Min(Partners, input.Count - j);
                for (int k = 0; k < partners && input.Adaptive; k++)
                {
                    Span<double> squares = new(partnerSquares + (k * length), length);
                    TensorPrimitives.Multiply(input.Series.Column(j + k), input.Gains, squares);
                    TensorPrimitives.Multiply(input.Series.Column(j + k), squares, squares);
                }

                Strip<double> squareStrip = new(partnerSquares, partners, length, step: 1);
                for (int i = first; i < Math.Min(end, j + partners - 1); i += Panel)
                {
                    int offset = (i - first) * length;
                    Tile<TLanes>.Multiply<Doubles<TLanes>, double>(
                        length, panels + offset, series.From(j), s, Panel, Update.Overwrite);
                    if (input.Adaptive)
                    {
                        Tile<TLanes>.Multiply<Doubles<TLanes>, double>(
                            length, squarePanels + offset, squareStrip, q, Panel, Update.Overwrite);
                    }

                    Cut(s, q, input.Slope * Leniency, i, j, partners, ref batch);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SquarePanel(ReadOnlySpan<double> gains, TLanes* panel, TLanes* squares)
    {
        foreach (double gain in gains)
        {
            for (int v = 0; v < Tile<TLanes>.Vectors; v++, panel++, squares++)
            {
                *squares = *panel * TLanes.Broadcast(gain) * *panel;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cut(
        double* s, double* q, double slope, int first, int partner, int partners, ref PairBatch batch)
    {
        TLanes slopes = TLanes.Broadcast(slope);
        for (int second = partner; second < partner + partners; second++, s += Panel, q += Panel)
        {
            uint passed = 0;
            for (int lane = 0; lane < Panel; lane += TLanes.Count)
            {
                TLanes products = TLanes.Load(s + lane);
                passed |= TLanes.AtLeast(products * products, slopes * TLanes.Load(q + lane)) << lane;
            }

            for (; passed != 0; passed &= passed - 1)
            {
                int lane = BitOperations.TrailingZeroCount(passed);
                if (first + lane < second)
                {
                    batch.Consider(first + lane, second, s[lane], q[lane]);
                }
            }
        }
    }
}
