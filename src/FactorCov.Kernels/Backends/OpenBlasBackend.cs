using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

internal sealed unsafe class OpenBlasBackend : LapackBackend
{
    private const int OpenMp = 2;

    private readonly delegate* unmanaged<int> _getThreads;
    private readonly delegate* unmanaged<int, void> _setThreads;
    private readonly string _configuration;

    // An OpenMP build goes by each calling thread's own count. Any other has one for the process, which the first call
    // in lowers and the last one out restores.
    private readonly bool _countsByThread;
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

        // The OpenMP runtime is reached through the library that depends on it, which Windows does not allow.
        bool isOpenMp =
            ((delegate* unmanaged<int>)NativeLibrary.GetExport(library, "openblas_get_parallel"))() == OpenMp;
        _countsByThread = isOpenMp && NativeLibrary.TryGetExport(library, "omp_set_num_threads", out _);
        StaysOnCallingThread = _countsByThread || !isOpenMp;
        (string get, string set) = _countsByThread
            ? ("omp_get_max_threads", "omp_set_num_threads")
            : ("openblas_get_num_threads", "openblas_set_num_threads");
        _getThreads = (delegate* unmanaged<int>)NativeLibrary.GetExport(library, get);
        _setThreads = (delegate* unmanaged<int, void>)NativeLibrary.GetExport(library, set);
    }

    public static NativeVendor Vendor { get; } = new(
        "OpenBLAS",
        "openblas_get_config",
        OperatingSystem.IsWindows() ? ["libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS() ? ["libopenblas.0.dylib", "libopenblas.dylib"]
        : ["libopenblasp.so.0", "libopenblas.so.0", "libopenblaso.so.0", "libopenblas.so"],
        library => new OpenBlasBackend(library));

    public override string Name => "openblas";

    internal override bool StaysOnCallingThread { get; }

    public override string ToString() => $"{Name} ({_configuration})";

    protected override int EnterSingleThreaded()
    {
        lock (_gate)
        {
            if (_countsByThread || _callers++ == 0)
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
            if (_countsByThread || --_callers == 0)
            {
                _setThreads(previous);
            }
        }
    }
}
