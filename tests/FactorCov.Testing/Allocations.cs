namespace FactorCov.Testing;

/// <summary>
/// Counts allocated bytes. The runtime's compiler and the test runner allocate now and then, on any thread, whereas the
/// code under test would do so every time. So each count is the least of several.
/// </summary>
public static class Allocations
{
    /// <summary>The bytes that this thread allocates in three calls, after one to warm up.</summary>
    public static long OnThisThread(Action action)
    {
        action();
        return Least(3, () => During(() =>
        {
            action();
            action();
            action();
        }));
    }

    /// <summary>The bytes that the whole process allocates during a warm call.</summary>
    public static long OnAllThreads(Action action) => Least(50, () =>
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        action();
        return GC.GetTotalAllocatedBytes(precise: true) - before;
    });

    /// <summary>The bytes that this thread allocates in one call, the runtime's included.</summary>
    public static long During(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The least of several counts. It stops at the first 0.</summary>
    public static long Least(int attempts, Func<long> count)
    {
        long least = count();
        for (int attempt = 1; attempt < attempts && least > 0; attempt++)
        {
            least = Math.Min(least, count());
        }

        return least;
    }
}
