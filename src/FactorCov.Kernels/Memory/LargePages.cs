using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Arrays that Linux is asked to back with large pages. Touching a new array page by page otherwise takes several times
/// as long as the work that fills it.
/// </summary>
internal static unsafe class LargePages
{
    private const int Wanted = 14; // MADV_HUGEPAGE
    private const int PageBytes = 2 << 20;

    /// <summary>A pinned array that holds junk.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] items = GC.AllocateUninitializedArray<T>(length, pinned: true);
        nint first = Marshal.UnsafeAddrOfPinnedArrayElement(items, 0);
        nint start = (first + PageBytes - 1) & -PageBytes, end = (first + ((nint)length * sizeof(T))) & -PageBytes;
        if (OperatingSystem.IsLinux() && start < end)
        {
            // It is only a hint, and a kernel without large pages refuses it.
            _ = Advise(start, end - start, Wanted);
        }

        return items;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint start, nint bytes, int advice);
}
