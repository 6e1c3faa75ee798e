using System.Diagnostics;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// What the cores can do with no memory traffic at all, and the share of that which each sweep reaches.
/// </summary>
internal static class Peak
{
    private const int Steps = 2_000_000, Chains = 12;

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
            // Loaded afresh each step, so that the compiler cannot hoist the products out of the loop.
            TLanes* operands = scratch.TakePointer<TLanes>(8);
            new Span<TLanes>(operands, 8).Clear();
            TLanes a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
            TLanes c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
            for (int step = 0; step < Steps; step++)
            {
                TLanes* at = operands + (step & 1);
                Step(at[0], at[1], at[2], at[3], ref a0, ref a1, ref a2);
                Step(at[0], at[1], at[2], at[4], ref b0, ref b1, ref b2);
                Step(at[0], at[1], at[2], at[5], ref c0, ref c1, ref c2);
                Step(at[0], at[1], at[2], at[6], ref d0, ref d1, ref d2);
            }

            *operands = a0 + a1 + a2 + b0 + b1 + b2 + c0 + c1 + c2 + d0 + d1 + d2;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Step(TLanes x, TLanes y, TLanes z, TLanes by, ref TLanes s0, ref TLanes s1, ref TLanes s2)
        {
            s0 = TArithmetic.MultiplyAdd(x, by, s0);
            s1 = TArithmetic.MultiplyAdd(y, by, s1);
            s2 = TArithmetic.MultiplyAdd(z, by, s2);
        }
    }
}
