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
        + (2 * Aligned.SizeOf<int>(Partners * Panel))
        + Survivors<TLanes>.ScratchBytes(block);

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
        ulong* marks = stackalloc ulong[Partners];
        Survivors<TLanes> survivors = new(input, first, padded, scratch);
        fixed (void* x = quantized.Values, b = quantized.Squares)
        {
            Strip<int> values = new((int*)x, input.Count, quantized.Stride / 2, step: 1);
            Strip<int> squares = new((int*)b, input.Count, quantized.Stride / 4, step: 1);
            for (int i = first; i < end; i += Panel)
            {
                Tile<TLanes>.Pack(valueWords, values.From(i), valuePanels + ((i - first) * valueWords));
                Tile<TLanes>.Pack(squareWords, squares.From(i), squarePanels + ((i - first) * squareWords));
            }

            TLanes.ArrangeShorts(new Span<TLanes>(valuePanels, padded / Panel * Tile<TLanes>.Vectors * valueWords));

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
                    MarkSurvivors((TLanes*)s, (TLanes*)q, quantized.Margin, quantized.Slope, marks);
                    for (int k = 0; k < partners; k++)
                    {
                        credit -= marks[k] == 0 ? 0 : survivors.Add(marks[k], i, j + k, ref batch);
                    }
                }
            }

            survivors.Compute(ref batch);
            return j;
        }
    }

    private static int ValueWords(int length) => (length + 1) / 2;

    private static int SquareWords(int length) => (length + 3) / 4;

    /// <summary>
    /// Writes a mask for each partner, with a bit for each series of the panel that the bound cannot rule out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MarkSurvivors(TLanes* s, TLanes* q, float margin, float slope, ulong* marks)
    {
        for (int k = 0; k < Partners; k++)
        {
            ulong mask = 0;
            for (int v = 0; v < Tile<TLanes>.Vectors; v++)
            {
                mask |= (ulong)TLanes.SquareAtLeast(*s++, margin, *q++, slope) << (v * 2 * TLanes.Count);
            }

            marks[k] = mask;
        }
    }
}
