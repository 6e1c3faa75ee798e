using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

internal sealed unsafe class MklBackend : LapackBackend
{
    private readonly delegate* unmanaged<int, int> _setLocalThreads;
    private readonly string _version;

    private MklBackend(nint library)
        : base(library)
    {
        StaysOnCallingThread = !MklLayers.Verify(library);
        if (HasWideIntegers(library))
        {
            throw new NotSupportedException("it is set to 64-bit integers (ILP64), and FactorCov needs LP64");
        }

        _setLocalThreads = (delegate* unmanaged<int, int>)NativeLibrary.GetExport(library, "MKL_Set_Num_Threads_Local");
        const int Capacity = 256;
        byte* text = stackalloc byte[Capacity];
        new Span<byte>(text, Capacity).Clear();
        ((delegate* unmanaged<byte*, int, void>)NativeLibrary.GetExport(library, Vendor.Export))(text, Capacity - 1);
        _version = Marshal.PtrToStringUTF8((nint)text)!.Trim();
    }

    public static NativeVendor Vendor { get; } = new(
        "MKL",
        "MKL_Get_Version_String",
        OperatingSystem.IsWindows() ? ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll", "mkl_rt.dll"]
        : OperatingSystem.IsMacOS() ? ["libmkl_rt.2.dylib", "libmkl_rt.1.dylib", "libmkl_rt.dylib"]
        : ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"],
        library => new MklBackend(library));

    public override string Name => "mkl";

    /// <summary>TBB ignores the thread-local count.</summary>
    internal override bool StaysOnCallingThread { get; }

    public override string ToString() => $"{Name} ({_version})";

    // The setting belongs to the calling thread, so the process-wide one is never touched.
    protected override int EnterSingleThreaded() => _setLocalThreads(1);

    protected override void LeaveSingleThreaded(int previous) => _setLocalThreads(previous);

    /// <summary>
    /// MKL can be asked for its interface only by setting it. So it is given a dot product whose length is 1 if 32 bits
    /// of it are read, and negative, which sums nothing, if 64 are.
    /// </summary>
    private static bool HasWideIntegers(nint library)
    {
        var dot = (delegate* unmanaged<long*, double*, long*, double*, long*, double>)Fortran(library, "ddot");
        long length = long.MinValue + 1, step = 1;
        double one = 1;
        return dot(&length, &one, &step, &one, &step) != 1;
    }
}
