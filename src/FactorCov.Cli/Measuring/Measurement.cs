using System.Diagnostics;

namespace FactorCov.Cli;

/// <summary>What a call costs once it is warm.</summary>
/// <param name="Seconds">The median time of one call.</param>
/// <param name="Bytes">The median of what all threads allocate for a call, rounded up so that 0 means none.</param>
internal readonly record struct Measurement(double Seconds, long Bytes)
{
    public const int MostSamples = 31;

    private const int FewestSamples = 3;
    private const double SampleSeconds = 1e-3;

    // The runtime recompiles a method twice in the background, each time after a pause and thirty more calls.
    private const int WarmCalls = 100;
    private const double WarmSeconds = 0.4;

    /// <summary>Warms a call up and times it. Nothing else may run meanwhile, not even a spinner.</summary>
    /// <param name="call">The work.</param>
    /// <param name="patience">The seconds that a slow call gets for warming, and again for samples.</param>
    /// <param name="cancellation">Stops between calls.</param>
    /// <param name="afterSample">Runs after each sample, untimed. It must not allocate.</param>
    public static Measurement Of(
        Action call, double patience, CancellationToken cancellation, Action? afterSample = null)
    {
        int batch = (int)Math.Ceiling(SampleSeconds / WarmUp(call, patience, cancellation));
        List<double> seconds = new(MostSamples), bytes = new(MostSamples);
        long start = Stopwatch.GetTimestamp();
        while (seconds.Count < FewestSamples || (seconds.Count < MostSamples && Since(start) < patience))
        {
            cancellation.ThrowIfCancellationRequested();
            long allocated = GC.GetTotalAllocatedBytes(precise: true);
            seconds.Add(Time(call, batch) / batch);
            bytes.Add((double)(GC.GetTotalAllocatedBytes(precise: true) - allocated) / batch);
            afterSample?.Invoke();
        }

        // The runtime's compiler allocates a few kilobytes now and then. The call itself would do so in every sample.
        return new Measurement(Median(seconds), (long)Math.Ceiling(Median(bytes)));
    }

    /// <summary>The seconds that some calls take together.</summary>
    public static double Time(Action call, int calls = 1)
    {
        long start = Stopwatch.GetTimestamp();
        for (int done = 0; done < calls; done++)
        {
            call();
        }

        return Since(start);
    }

    public static double Median(List<double> values)
    {
        values.Sort();
        return (values[(values.Count - 1) / 2] + values[values.Count / 2]) / 2;
    }

    // Gives the mean seconds of a call.
    private static double WarmUp(Action call, double patience, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp(), calls = 0;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            Time(call);
            calls++;
        }
        while (Since(start) < (calls < WarmCalls ? patience : Math.Min(patience, WarmSeconds)));
        return Since(start) / calls;
    }

    private static double Since(long start) => (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
}
