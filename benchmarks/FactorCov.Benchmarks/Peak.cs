using System.Diagnostics;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// What the cores can do with no memory traffic at all, and the share of that which each sweep reaches.
/// </summary>
internal static class Peak
{
    private const int Steps = 10_000_000, Chains = 12;

    public static int Run() => KernelSet.HardwareBits switch
    {
        512 => Run<Lanes512>(),
        256 => Run<Lanes256>(),
        _ => Run<Lanes128>(),
    };

    private static int Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes>
    {
        const int Assets = 5_000;
        using WorkerTeam team = new(Setting.Threads);
        using SweepWork work = new(Assets, Setting.Threads);
        double products = Assets * (Assets - 1) / 2.0 * Setting.Days;
        double Rate<TArithmetic, TWord>(int perLane)
            where TArithmetic : IArithmetic<TLanes, TWord> =>
            (double)Setting.Threads * Steps * Chains * TLanes.Count * perLane
            / Fastest(() => team.Run(default(Spin<TLanes, TArithmetic, TWord>), Setting.Threads));

        double doubles = Rate<Doubles<TLanes>, double>(1);
        Console.WriteLine(
            $"{KernelSet.HardwareBits}-bit vectors, {Setting.Threads} threads, {Assets} assets. "
            + "Rates are multiply-adds a second.");
        Console.WriteLine(
            $"Doubles: {doubles:G3}. The exact sweep reaches "
            + $"{2 * products / doubles / Fastest(() => work.Sweep(screen: false)):P0}.");
        if (TLanes.HasFastIntegers)
        {
            double shorts = Rate<Shorts<TLanes>, int>(4), bytes = Rate<Bytes<TLanes>, int>(8);
            double share = ((products / shorts) + (products / bytes)) / Fastest(() => work.Sweep(screen: true));
            Console.WriteLine($"16-bit: {shorts:G3}. 8-bit: {bytes:G3}. The screened sweep reaches {share:P0}.");
        }

        return 0;
    }

    private static double Fastest(Action action) => Enumerable.Range(0, 30).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    private readonly unsafe struct Spin<TLanes, TArithmetic, TWord> : IJob
        where TLanes : unmanaged, ILanes<TLanes>
        where TArithmetic : IArithmetic<TLanes, TWord>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int task, Workspace scratch)
        {
            // Twelve independent chains, each its own operand, so that nothing can be hoisted out of the loop.
            TLanes* at = scratch.TakePointer<TLanes>(Chains + 1);
            new Span<TLanes>(at, Chains + 1).Clear();
            TLanes a0 = at[0], a1 = at[1], a2 = at[2], b0 = at[3], b1 = at[4], b2 = at[5];
            TLanes c0 = at[6], c1 = at[7], c2 = at[8], d0 = at[9], d1 = at[10], d2 = at[11], by = at[12];
            for (int step = 0; step < Steps; step++)
            {
                Step(by, ref a0, ref a1, ref a2);
                Step(by, ref b0, ref b1, ref b2);
                Step(by, ref c0, ref c1, ref c2);
                Step(by, ref d0, ref d1, ref d2);
            }

            *at = a0 + a1 + a2 + b0 + b1 + b2 + c0 + c1 + c2 + d0 + d1 + d2;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Step(TLanes by, ref TLanes s0, ref TLanes s1, ref TLanes s2)
        {
            s0 = TArithmetic.MultiplyAdd(s0, by, s0);
            s1 = TArithmetic.MultiplyAdd(s1, by, s1);
            s2 = TArithmetic.MultiplyAdd(s2, by, s2);
        }
    }
}
