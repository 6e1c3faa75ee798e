using System.Diagnostics;
using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// One case's time as a multiple of the reference kernel's, and the bytes that a warm call allocates.
/// </summary>
internal sealed record Measurement(double Ratio, long Bytes);

/// <summary>A few seconds of benchmarks that between them run every tuned kernel.</summary>
internal static class QuickSet
{
    private const int Rounds = 40;

    // Long enough for the runtime to recompile the hot methods.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);

    public static Dictionary<string, Measurement> Measure()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(2_000, Setting.Days);
        FitOptions serial = Setting.Soft with { Threads = 1 };
        using SweepWork sweep = new(1_000, threads: 1);
        using FitWork fit = new(market, serial), threaded = new(market, Setting.Soft);
        using FitWork latent = new(SimulatedMarket.Sectors(1_000, 250), serial with { LatentFactors = 20 });
        SimulatedMarket stocks = SimulatedMarket.Stocks(800, 300);
        Panel ragged = Setting.WithGaps(stocks.Returns);
        using FitWork gaps = new(ragged, stocks.Factors, Setting.Default with { Threads = 1 });
        using FitWork forecast =
            new(ragged, stocks.Factors, Setting.Default with { Threads = 1, ForecastHorizon = 21 });
        using WorkerTeam team = new(1);
        Matrix matrix = Setting.Definite(500), factor = new();
        FactorModel model = FactorModel.Fit(market.Returns, market.Factors, serial with { LatentFactors = 27 });
        BookWork book = new(model);
        Yardstick yardstick = new(model);
        int[] instrument = new int[1];
        double[] amount = new double[1], weights = Setting.Normals(2_000), result = new double[2_000];
        return Measure(new()
        {
            ["screened sweep"] = () => sweep.Sweep(screen: true),
            ["exact sweep"] = () => sweep.Sweep(screen: false),
            ["dense cholesky"] = () =>
            {
                factor.Assign(matrix.View);
                DenseCholesky.Factor(factor.Span, DenseBackend.Managed, team);
            },
            ["fit"] = () => fit.Fit(),
            ["fit on two threads"] = () => threaded.Fit(),
            ["fit with latent factors"] = () => latent.Fit(),
            ["fit with gaps"] = () => gaps.Fit(),
            ["forecast with gaps"] = () => forecast.Fit(),
            ["variance"] = Repeat(100, () => model.Variance(weights)),
            ["solve"] = Repeat(20, () => model.Solve(weights, result)),
            ["what-if"] = Repeat(50_000, () => book.WhatIf()),
            ["fill"] = Repeat(10_000, book.Fill),
            ["rebalance"] = () => yardstick.Cold(),
            ["warm rebalance"] = Repeat(yardstick.Cycle, () => yardstick.Warm()),
            ["best hedge"] = Repeat(50, () => model.BestHedge(weights, instrument, amount)),
        });
    }

    /// <summary>
    /// The cases take turns with the reference, a dot product that owes nothing to this library, and each keeps its
    /// fastest round. Noise only ever adds time, and a slow spell of the machine falls on all alike.
    /// </summary>
    private static Dictionary<string, Measurement> Measure(Dictionary<string, Action> cases)
    {
        // On a cache line: an array's chance alignment would move the reference by half.
        Buffer<double> vector = new();
        vector.Resize(3_072).Fill(1);
        Action[] actions =
            [.. cases.Values, Repeat(4_000, () => TensorPrimitives.Dot<double>(vector.Span, vector.Span))];
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < WarmUp;)
        {
            Array.ForEach(actions, action => action());
        }

        long[] ticks = [.. actions.Select(_ => long.MaxValue)], bytes = [.. ticks];
        for (int turn = 0; turn < Rounds * actions.Length; turn++)
        {
            int index = turn % actions.Length;
            long allocated = GC.GetTotalAllocatedBytes(precise: true), start = Stopwatch.GetTimestamp();
            actions[index]();
            ticks[index] = Math.Min(ticks[index], Stopwatch.GetTimestamp() - start);
            bytes[index] = Math.Min(bytes[index], GC.GetTotalAllocatedBytes(precise: true) - allocated);
        }

        return cases.Keys.Index().ToDictionary(
            named => named.Item,
            named => new Measurement(Math.Round((double)ticks[named.Index] / ticks[^1], 2), bytes[named.Index]));
    }

    private static Action Repeat(int times, Action action) => () =>
    {
        for (int time = 0; time < times; time++)
        {
            action();
        }
    };
}
