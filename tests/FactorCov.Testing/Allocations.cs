namespace FactorCov.Testing;

public static class Allocations
{
    /// <summary>The bytes that this thread allocates in three calls, after one to warm up.</summary>
    public static long OnThisThread(Action action)
    {
        action();
        return During(() =>
        {
            action();
            action();
            action();
        });
    }

    /// <summary>The bytes that this thread allocates in one call.</summary>
    public static long During(Action action)
    {
        // A background collection that ended part way would count this thread's unused buffer as allocated.
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>
    /// The fewest bytes that the whole process allocates during any one of many calls. The test runner's own threads
    /// allocate now and then; the code under test would do so every time.
    /// </summary>
    public static long OnAllThreads(Action action)
    {
        long fewest = long.MaxValue;
        for (int call = 0; call < 50 && fewest > 0; call++)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            action();
            fewest = Math.Min(fewest, GC.GetTotalAllocatedBytes(precise: true) - before);
        }

        return fewest;
    }
}
