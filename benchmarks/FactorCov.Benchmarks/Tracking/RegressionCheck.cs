using System.Diagnostics;
using FactorCov.Kernels;
using Market = (string Name, double[] Returns, string[] Assets, System.DateTime[] Dates);

namespace FactorCov.Benchmarks;

/// <summary>
/// Fails if warm work allocates, or is slower than an earlier release's. That release runs in the same process and
/// takes turns with this build, so a slow spell of the machine falls on both, and no stored figure can drift.
/// </summary>
internal static class RegressionCheck
{
    // Two copies of one build differ by less than this.
    private const double Noise = 1.08;

    // The first part of a case's time is for the runtime to recompile its hot methods.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1.5), Timing = TimeSpan.FromSeconds(1.5);

    public static int Run(string[] flags)
    {
        if (flags is not ([] or ["--allocations-only"] or ["--against", _, ..]))
        {
            Console.Error.WriteLine("usage: check [--against FOLDER [PRICES[@FIRST_DATE] ...]]");
            return 2;
        }

        Release? release = flags is [_, string folder, ..] ? new(folder) : null;
        Market[] markets = [.. flags.Skip(2).Select(Read)];
        var (cases, earlier) = markets.Length == 0
            ? (QuickSet.Simulated(), release?.Cases(nameof(QuickSet.Simulated)))
            : (QuickSet.Real(markets), release?.Cases(nameof(QuickSet.Real), [markets]));
        Console.WriteLine($"{"Case",-40}{"Earlier, ms",12}{"Now, ms",10}{"Speed",8}{"Bytes",7}");
        bool failed = false;
        foreach ((string name, Func<Action> setUp) in cases)
        {
            Action[] rivals = TrySetUp(earlier?[name]) is Action old ? [setUp(), old] : [setUp()];
            TakeTurns(rivals, release is null ? WarmUp / 5 : WarmUp);
            (double[] times, long bytes) = TakeTurns(rivals, release is null ? TimeSpan.Zero : Timing);
            bool slower = times[0] > Noise * times[^1];
            Console.WriteLine(
                $"{name,-40}{(times.Length > 1 ? $"{times[1],12:F3}" : ""),12}{times[0],10:F3}"
                + $"{(times.Length > 1 ? $"{times[1] / times[0]:F2}" : ""),8}{bytes,7}"
                + (slower ? "  SLOWER" : "") + (bytes > 0 ? "  ALLOCATES" : ""));
            failed |= slower || bytes > 0;
        }

        return failed ? 1 : 0;
    }

    /// <summary>Null if the release lacks what the case uses.</summary>
    private static Action? TrySetUp(Func<Action>? setUp)
    {
        try
        {
            Action? action = setUp?.Invoke();
            action?.Invoke();
            return action;
        }
        catch (Exception absent) when (absent is MissingMemberException or TypeLoadException)
        {
            return null;
        }
    }

    /// <summary>Each rival's fastest turn, since noise only ever adds time, and the first one's fewest bytes.</summary>
    private static (double[] Milliseconds, long Bytes) TakeTurns(Action[] rivals, TimeSpan atLeast)
    {
        double[] times = [.. rivals.Select(_ => double.MaxValue)];
        long bytes = long.MaxValue, began = Stopwatch.GetTimestamp();
        for (int turn = 0; turn < 9 * rivals.Length || Stopwatch.GetElapsedTime(began) < atLeast; turn++)
        {
            int index = turn % rivals.Length;
            long allocated = GC.GetTotalAllocatedBytes(precise: true), start = Stopwatch.GetTimestamp();
            rivals[index]();
            times[index] = Math.Min(times[index], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            bytes = index == 0 ? Math.Min(bytes, GC.GetTotalAllocatedBytes(precise: true) - allocated) : bytes;
        }

        return (times, bytes);
    }

    /// <summary>This build reads the file for both, so that they fit the same days.</summary>
    private static Market Read(string argument)
    {
        Panel returns = Setting.Prices(argument);
        double[] values = new double[returns.Days * returns.Count];
        returns.Values.CopyTo(new MatrixSpan(values, returns.Days, returns.Count));
        return (Path.GetFileName(argument).Split('.')[0], values, [.. returns.Names], [.. returns.Dates]);
    }
}
