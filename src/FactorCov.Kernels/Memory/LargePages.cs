using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Arrays that Linux is asked to back with large pages. Touching a new array page by page otherwise takes several times
/// as long as the work that fills it. The advice ends with the array, before the collector gives its memory to another.
/// </summary>
internal static unsafe class LargePages
{
    private const int PageBytes = 2 << 20;
    private const string KernelMode = "/sys/kernel/mm/transparent_hugepage/enabled";

    private static readonly ConditionalWeakTable<Array, Advice> Advised = [];

    private enum Hint
    {
        DontNeed = 4,
        HugePage = 14,
        NoHugePage = 15,
    }

    /// <summary>A pinned array that holds junk.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] items = GC.AllocateUninitializedArray<T>(length, pinned: true);
        nint first = Marshal.UnsafeAddrOfPinnedArrayElement(items, 0);
        nint start = (first + PageBytes - 1) & -PageBytes, end = (first + ((nint)length * sizeof(T))) & -PageBytes;
        if (start < end && AreWanted() && Advise(start, end - start, Hint.HugePage) == 0)
        {
            Advised.Add(items, new Advice(items, start, end - start));
        }

        return items;
    }

    /// <summary>
    /// Only where the kernel waits to be asked. There, advice against large pages is the same as none, so it can be
    /// withdrawn. In the other modes it would either change nothing or outlast the array.
    /// </summary>
    public static bool AreWanted()
    {
        try
        {
            return OperatingSystem.IsLinux()
                && (!AppContext.TryGetSwitch("FactorCov.LargePages", out bool isOn) || isOn)
                && Environment.GetEnvironmentVariable("FACTORCOV_LARGE_PAGES") != "0"
                && File.ReadAllText(KernelMode).Contains("[madvise]", StringComparison.Ordinal);
        }
        catch (Exception unreadable) when (unreadable is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint start, nint bytes, Hint hint);

    /// <summary>It dies with its array, and keeps that from being reused until it has been finalised.</summary>
    private sealed class Advice(Array array, nint start, nint bytes)
    {
        ~Advice()
        {
            _ = Advise(start, bytes, Hint.NoHugePage);
            _ = Advise(start, bytes, Hint.DontNeed);
            GC.KeepAlive(array);
        }
    }
}
