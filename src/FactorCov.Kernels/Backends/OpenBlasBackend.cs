using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

internal sealed unsafe class OpenBlasBackend : LapackBackend
{
    private readonly delegate* unmanaged<int> _getThreads;
    private readonly delegate* unmanaged<int, void> _setThreads;
    private readonly string _configuration;

    // OpenBLAS has only a process-wide thread count. The first call in lowers it and the last one out restores it.
    private readonly object _gate = new();
    private int _callers;
    private int _threadsFound;

    private OpenBlasBackend(nint library)
        : base(library)
    {
        var configuration = (delegate* unmanaged<nint>)NativeLibrary.GetExport(library, Vendor.Export);
        _configuration = Marshal.PtrToStringUTF8(configuration())!;
        if (_configuration.Contains("USE64BITINT", StringComparison.Ordinal))
        {
            throw new NotSupportedException("it is built with 64-bit integers, and FactorCov needs 32-bit ones");
        }

        if (_configuration.Contains("SINGLE_THREADED", StringComparison.Ordinal))
        {
            throw new NotSupportedException("it is a serial build, which may not be called from several threads");
        }

        _getThreads = (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "openblas_get_num_threads");
        _setThreads = (delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, "openblas_set_num_threads");
    }

    public static NativeVendor Vendor { get; } = new(
        "OpenBLAS",
        "openblas_get_config",
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ? ["libopenblas.0.dylib", "libopenblas.dylib"]
        : ["libopenblas.so.0", "libopenblas.so"],
        library => new OpenBlasBackend(library));

    public override string Name => "openblas";

    public override string ToString() => $"{Name} ({_configuration})";

    protected override int EnterSingleThreaded()
    {
        lock (_gate)
        {
            if (_callers++ == 0)
            {
                _threadsFound = _getThreads();
                _setThreads(1);
            }

            return _threadsFound;
        }
    }

    protected override void LeaveSingleThreaded(int previous)
    {
        lock (_gate)
        {
            if (--_callers == 0)
            {
                _setThreads(previous);
            }
        }
    }
}
