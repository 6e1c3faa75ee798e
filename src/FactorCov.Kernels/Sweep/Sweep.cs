namespace FactorCov.Kernels;

/// <summary>
/// Visits every pair of columns and keeps those whose product stands out, without ever holding all the products.
/// </summary>
/// <remarks>
/// A task packs one block of series, sized for the second-level cache, and streams all later series past it six at
/// a time. Each pair belongs to one task and is summed in one order, so the threads cannot change a bit of it.
/// </remarks>
internal static class Sweep<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int CacheBytes = 512 << 10;

    /// <summary>Finds the pairs that <see cref="SweepInput"/> describes.</summary>
    /// <param name="input">The series and the cut.</param>
    /// <param name="pairs">The result.</param>
    /// <param name="team">The threads and their scratch.</param>
    /// <param name="screen">Whether integers may rule pairs out first. The result is the same, to rounding.</param>
    public static void Run(SweepInput input, PairList pairs, WorkerTeam team, bool screen)
    {
        Guard.That(input.Length > 0 && input.Gains.Length == input.Length && input.Level >= 0);
        using Workspace.Frame frame = team.Scratch.Enter();
        screen &= TLanes.HasFastIntegers && Quantized.CanRuleOut(input);
        Quantized quantized = screen ? new Quantized(input, team) : default;
        int block = screen ? ScreenedBlock(input.Length, input.Count) : ExactBlock(input.Length, input.Count);
        pairs.Begin();
        team.Run(new Job(input, quantized, screen, block, pairs), WorkerTeam.TasksFor(input.Count, block));
        pairs.Finish(input.Count, team.Scratch);
    }

    /// <summary>
    /// The most scratch that a sweep of this shape takes, from the team's own and from each thread's.
    /// </summary>
    public static (long Shared, long EachThread) ScratchBytes(int length, int count) => (
        Quantized.Bytes(length, count) + Aligned.SizeOf<int>(count + 1),
        Aligned.SizeOf<PairList.Pair>(PairBatch.Capacity) + Math.Max(
            ExactBlock<TLanes>.ScratchBytes(length, ExactBlock(length, count)),
            ScreenedBlock<TLanes>.ScratchBytes(length, ScreenedBlock(length, count))));

    private static int ExactBlock(int length, int count) =>
        BlockSize(count, bytesEach: 2L * sizeof(double) * length, Tile<TLanes>.Rows<double>());

    private static int ScreenedBlock(int length, int count) =>
        BlockSize(count, bytesEach: 3L * length, Tile<TLanes>.Rows<int>());

    /// <summary>
    /// Whole panels that fit the cache, but few enough to leave several tasks for the threads to share.
    /// </summary>
    private static int BlockSize(int count, long bytesEach, int panel) =>
        panel * Math.Max(1, (int)Math.Min(CacheBytes / bytesEach, count / 12) / panel);

    private readonly ref struct Job(SweepInput input, Quantized quantized, bool screen, int block, PairList pairs)
        : IJob
    {
        private readonly SweepInput _input = input;
        private readonly Quantized _quantized = quantized;

        public void Run(int task, Workspace scratch)
        {
            int first = task * block, end = Math.Min(_input.Count, first + block);
            PairBatch batch = new(_input, pairs, scratch);
            int partner =
                screen ? ScreenedBlock<TLanes>.Run(_input, _quantized, first, end, ref batch, scratch) : first + 1;

            // Whatever the screen has left, because it was off or ruled too little out.
            int exactBlock = ExactBlock(_input.Length, _input.Count);
            for (; first < end && partner < _input.Count; first += exactBlock)
            {
                ExactBlock<TLanes>.Run(_input, first, Math.Min(end, first + exactBlock), partner, ref batch, scratch);
            }

            batch.Flush();
        }
    }
}
