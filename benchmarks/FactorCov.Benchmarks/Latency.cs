using System.Diagnostics;
using FactorCov.Kernels;
using HdrHistogram;

namespace FactorCov.Benchmarks;

/// <summary>
/// The latency of queries while another thread refits without pause. Each is timed from its planned start, so a stall
/// counts against every query that it delays.
/// </summary>
internal static class Latency
{
    private const int QueriesPerSecond = 5_000;
    private const int WarmUpSeconds = 3, Seconds = 10;
    private const int DaysToSpare = 24;

    private static readonly double TicksPerMicrosecond = Stopwatch.Frequency / 1e6;

    public static int Run()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        using RollingEstimator rolling = new(
            returns.Names,
            factors?.Names ?? [],
            returns.Days - DaysToSpare,
            new FitOptions { Backend = DenseBackend.Managed });
        double[][] days =
            [.. Enumerable.Range(0, returns.Days).Select(day => Row(returns, day).Concat(Row(factors, day)).ToArray())];
        void Push(long day) => rolling.Push(
            days[day % days.Length].AsSpan(..returns.Count), days[day % days.Length].AsSpan(returns.Count..));
        for (int day = 0; day < days.Length; day++)
        {
            Push(day);
        }

        rolling.Refit();
        using CancellationTokenSource stop = new();
        Thread writer = new(() =>
        {
            for (long day = 0; !stop.IsCancellationRequested; day++)
            {
                Push(day);
                rolling.Refit();
            }
        });
        writer.Start();
        Console.WriteLine(
            $"{returns.Count} assets, {QueriesPerSecond} queries a second for {Seconds} s each. Microseconds:");
        Console.WriteLine($"{"Query",-10}{"p50",9}{"p99",9}{"p99.9",9}{"max",9}{"refits",8}{"GCs",5}{"bytes",7}");
        int collections = Queries(rolling, returns.Count).Sum(query => Measure(query.Name, query.Run, rolling));
        stop.Cancel();
        writer.Join();
        return collections == 0 ? 0 : 1;
    }

    private static IEnumerable<double> Row(Panel? panel, int day) =>
        Enumerable.Range(0, panel?.Count ?? 0).Select(series => panel![day, series]);

    /// <summary>The first does nothing, and so shows what the machine itself adds.</summary>
    private static (string Name, Action Run)[] Queries(RollingEstimator rolling, int assets)
    {
        double[] weights = Setting.Normals(assets), result = new double[assets];
        using ModelLease first = rolling.Acquire();
        BookWork book = new(first.Model);
        return [("nothing", Nothing), ("what-if", () => book.WhatIf()), ("variance", Variance), ("solve", Solve)];

        static void Nothing() => Thread.MemoryBarrier();

        void Variance()
        {
            using ModelLease lease = rolling.Acquire();
            lease.Model.Variance(weights);
        }

        void Solve()
        {
            using ModelLease lease = rolling.Acquire();
            lease.Model.Solve(weights, result);
        }
    }

    private static int Measure(string name, Action query, RollingEstimator rolling)
    {
        LongHistogram histogram = new(TimeStamp.Seconds(Seconds), 3);
        Pace(query, histogram, WarmUpSeconds);
        histogram.Reset();
        (int collections, long bytes, long refits) =
            (GC.CollectionCount(0), GC.GetTotalAllocatedBytes(precise: true), rolling.Version);
        Pace(query, histogram, Seconds);
        (collections, bytes) = (GC.CollectionCount(0) - collections, GC.GetTotalAllocatedBytes(precise: true) - bytes);
        double At(double percentile) => histogram.GetValueAtPercentile(percentile) / TicksPerMicrosecond;
        Console.WriteLine(
            $"{name,-10}{At(50),9:F2}{At(99),9:F1}{At(99.9),9:F1}{At(100),9:F0}"
            + $"{rolling.Version - refits,8}{collections,5}{bytes,7}");
        return collections;
    }

    private static void Pace(Action query, LongHistogram histogram, int seconds)
    {
        long planned = Stopwatch.GetTimestamp();
        for (int count = 0; count < seconds * QueriesPerSecond; count++)
        {
            for (planned += Stopwatch.Frequency / QueriesPerSecond; Stopwatch.GetTimestamp() < planned;)
            {
                // Spin: sleeping would time the scheduler.
            }

            query();
            histogram.RecordValue(Stopwatch.GetTimestamp() - planned);
        }
    }
}
