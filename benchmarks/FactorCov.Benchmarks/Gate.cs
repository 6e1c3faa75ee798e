using System.Diagnostics;
using HdrHistogram;

namespace FactorCov.Benchmarks;

/// <summary>What the order gate costs: an order, two threads under one firm, and many accounts.</summary>
internal static class Gate
{
    private const int Accounts = 10_000, Positions = 50;

    private static readonly double NanosecondsPerTick = 1e9 / Stopwatch.Frequency;

    public static int Run()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        FitOptions options = Setting.Default with { ForecastHorizon = 1 };
        FactorModel model = FactorModel.Fit(returns, factors, options);
        Console.WriteLine(
            $"{model.Assets.Count} assets, {model.Factors.Count} factors, {model.Diagnostics.KeptPairs} pairs.");
        Console.WriteLine("Median nanoseconds, with every limit set:");
        Console.WriteLine($"{"Book",-12}{"working",9}{"place",8}{"cancel",8}{"refuse",8}{"bytes",7}");
        long bytes = 0;
        foreach ((bool inFirm, int working) in (ReadOnlySpan<(bool, int)>)[
            (false, 10), (false, 10_000), (true, 10), (true, 10_000)])
        {
            GateWork work = new(model, working, inFirm ? GateWork.Limited(model) : null);
            bytes += TimeOrders($"{(inFirm ? "in a firm" : "alone"),-12}{working,9}", work);
        }

        TimeTwoThreads(model);
        TimeAccounts(model, FactorModel.Fit(returns, factors, options with { ForecastHorizon = 5 }));
        return bytes == 0 ? 0 : 1;
    }

    private static long TimeOrders(string title, GateWork work)
    {
        Book book = work.Book;
        Action<long> place = work.Place, cancel = order => book.CancelOrder(order);
        Action<long> refuse = _ => work.Refuse();
        LongHistogram[] times = [.. Enumerable.Range(0, 3).Select(_ => Histogram())];
        BookLimits wide = book.Limits!;
        BookLimits tight = wide with { ValueAtRisk = 1.1 * wide.Tail!.ValueAtRisk(Math.Sqrt(book.WorstVariance)) };
        long bytes = 0;

        // The first pass warms up.
        for (int pass = 0; pass < 2; pass++)
        {
            Array.ForEach(times, histogram => histogram.Reset());
            bytes = -GC.GetAllocatedBytesForCurrentThread();
            for (long end = Stopwatch.GetTimestamp() + Stopwatch.Frequency; Stopwatch.GetTimestamp() < end;)
            {
                TimeBatch(place, times[0]);
                TimeBatch(cancel, times[1]);
            }

            book.SetLimits(tight);
            for (int batch = 0; batch < 5_000; batch++)
            {
                TimeBatch(refuse, times[2]);
            }

            book.SetLimits(wide);
            bytes += GC.GetAllocatedBytesForCurrentThread();
        }

        IEnumerable<double> medians = times.Select(histogram => At(histogram, 50) / GateWork.Batch);
        Console.WriteLine($"{title}{string.Concat(medians.Select(median => $"{median,8:F0}"))}{bytes,7}");
        return bytes;
    }

    private static void TimeBatch(Action<long> call, LongHistogram histogram)
    {
        long start = Stopwatch.GetTimestamp();
        for (int order = 0; order < GateWork.Batch; order++)
        {
            call(order);
        }

        histogram.RecordValue(Stopwatch.GetTimestamp() - start);
    }

    /// <summary>Both threads send without pause, which is the worst case for the firm's lock.</summary>
    private static void TimeTwoThreads(FactorModel model)
    {
        Book firm = GateWork.Limited(model);
        GateWork[] desks = [new(model, 5_000, firm, seed: 1), new(model, 5_000, firm, seed: 2)];
        LongHistogram[] times = [Histogram(), Histogram()];
        Thread[] threads = [.. desks.Select((desk, k) => new Thread(() =>
        {
            for (long start = 0, end = Stopwatch.GetTimestamp() + (2 * Stopwatch.Frequency); start < end;)
            {
                start = Stopwatch.GetTimestamp();
                desk.Place(0);
                times[k].RecordValue(Stopwatch.GetTimestamp() - start);
                desk.Book.CancelOrder(0);
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        LongHistogram both = times[0];
        both.Add(times[1]);
        Console.WriteLine(
            $"Two threads under one firm, {both.TotalCount / 2:N0} orders a second, with the clock's own time: "
            + $"p50 {At(both, 50):F0}, p99 {At(both, 99):F0}, p99.9 {At(both, 99.9):F0}, max {At(both, 100):F0} ns.");
    }

    private static void TimeAccounts(FactorModel model, FactorModel next)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        Book firm = GateWork.Limited(model);
        Exposures sectors =
            new Exposures(model.Assets).WithLabels("sector", model.Assets.Select((_, i) => $"{i % 12}"));
        (Random random, int[] all) = (new Random(1), [.. Enumerable.Range(0, model.Assets.Count)]);
        for (int k = 0; k < Accounts; k++)
        {
            Book account = new(model);
            account.SetLimits(firm.Limits!);
            account.SetExposures(sectors);
            account.Join(firm);
            random.Shuffle(all);
            account.Fill(all.AsSpan(..Positions), Setting.Normals(Positions, k));
        }

        double megabytes = (GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6;
        double[] moves = [.. Enumerable.Range(0, 9).Select(move =>
        {
            long start = Stopwatch.GetTimestamp();
            firm.CarryTo(move % 2 == 0 ? next : model);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        })];
        Console.WriteLine(
            $"{Accounts:N0} accounts of {Positions} positions, with every limit: {megabytes:F0} MB. They move in "
            + $"{moves.Order().ElementAt(moves.Length / 2):F0} ms (median), and the first time in {moves[0]:F0}.");
    }

    private static LongHistogram Histogram() => new(TimeStamp.Seconds(60), 3);

    private static double At(LongHistogram times, double percentile) =>
        times.GetValueAtPercentile(percentile) * NanosecondsPerTick;
}
