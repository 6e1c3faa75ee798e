using System.Runtime.InteropServices;

namespace FactorCov.Data;

/// <summary>
/// A new array for which Linux is asked to use large pages while it is filled. Touching it page by page otherwise takes
/// several times as long as the copying does. The request is withdrawn after, since the memory is the collector's.
/// </summary>
internal sealed class LargePages : IDisposable
{
    private const int Use = 14, Avoid = 15; // MADV_HUGEPAGE and MADV_NOHUGEPAGE
    private const int PageBytes = 2 << 20;

    private readonly bool _isLarge;

    public LargePages(int length)
    {
        _isLarge = OperatingSystem.IsLinux() && length >= 2 * PageBytes / sizeof(double);
        Values = GC.AllocateUninitializedArray<double>(length, pinned: _isLarge);
        Advise(Use);
    }

    public double[] Values { get; }

    public void Dispose() => Advise(Avoid);

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint start, nint bytes, int advice);

    private void Advise(int advice)
    {
        if (_isLarge)
        {
            nint first = Marshal.UnsafeAddrOfPinnedArrayElement(Values, 0);
            nint start = (first + PageBytes - 1) & -PageBytes;
            nint end = (first + ((nint)Values.Length * sizeof(double))) & -PageBytes;

            // It is only a hint, and a kernel without large pages refuses it.
            _ = Advise(start, end - start, advice);
        }
    }
}
