using System.Diagnostics;

namespace FactorCov.Benchmarks;

/// <summary>What it costs to follow the day so far, while another thread places orders in the same book.</summary>
internal static class DayUpdates
{
    private const int Rounds = 5_000;

    public static int Run()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        FactorModel model = FactorModel.Fit(returns, factors, Setting.Default with { ForecastHorizon = 1 });
        GateWork work = new(model, working: 1_000);
        using CancellationTokenSource done = new();
        Thread trader = new(() =>
        {
            while (!done.IsCancellationRequested)
            {
                work.Place(0);
                work.Book.CancelOrder(0);
                Thread.SpinWait(20);
            }
        });
        trader.Start();
        Console.WriteLine($"{model.Assets.Count} assets, {model.Factors.Count} factors. Median microseconds:");
        Console.WriteLine($"{"Quoted",-8}{"MeasureDay",12}{"Follow",9}{"ScaleTo",9}{"bytes",7}");
        long bytes = 0;
        foreach (double quoted in (double[])[1, 0.9, 0.5, 0.1])
        {
            Random random = new(1);
            double[] soFar = [.. returns.Row(returns.Days - 1).Select(
                value => random.NextDouble() < quoted ? 2 * value : double.NaN)];
            bytes += Time($"{quoted,-8:P0}", model, soFar, work.Book);
        }

        done.Cancel();
        trader.Join();
        return bytes == 0 ? 0 : 1;
    }

    private static long Time(string title, FactorModel model, double[] soFar, Book book)
    {
        (double[] measure, double[] follow, double[] copy) = (new double[Rounds], new double[Rounds], new double[101]);
        (ModelStorage storage, long bytes) = (new(), 0);

        // All passes but the last warm up.
        for (int pass = 0; pass < 4; pass++)
        {
            bytes = -GC.GetAllocatedBytesForCurrentThread();
            for (int round = 0; round < Rounds; round++)
            {
                long start = Stopwatch.GetTimestamp();
                DaySoFar day = model.MeasureDay(soFar, elapsed: 0.2 + (1e-5 * round));
                measure[round] = Lap(ref start);
                book.Follow(day);
                follow[round] = Lap(ref start);
                if (round < copy.Length)
                {
                    model.ScaleTo(day, storage);
                    copy[round] = Lap(ref start);
                }
            }

            bytes += GC.GetAllocatedBytesForCurrentThread();
        }

        Console.WriteLine(
            $"{title}{Kernels.Median.Of(measure),12:F1}{Kernels.Median.Of(follow),9:F2}"
            + $"{Kernels.Median.Of(copy),9:F0}{bytes,7}");
        return bytes;
    }

    private static double Lap(ref long start)
    {
        (long before, start) = (start, Stopwatch.GetTimestamp());
        return 1e6 * (start - before) / Stopwatch.Frequency;
    }
}
