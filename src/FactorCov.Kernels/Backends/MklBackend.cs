using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

internal sealed unsafe class MklBackend : LapackBackend
{
    private const int Ilp64 = 1;

    private readonly delegate* unmanaged<int, int> _setLocalThreads;
    private readonly string _version;

    private MklBackend(nint library)
        : base(library)
    {
        // mkl_rt takes its integer size from the environment or from whoever called it first. Asking for the 32-bit
        // interface changes nothing once that is settled, and the answer is the interface in force.
        string layer = Environment.GetEnvironmentVariable("MKL_INTERFACE_LAYER") ?? "";
        bool wideIntegers = layer.Contains("ILP64", StringComparison.OrdinalIgnoreCase)
            || (NativeLibrary.TryGetExport(library, "MKL_Set_Interface_Layer", out nint setLayer)
                && (((delegate* unmanaged<int, int>)setLayer)(0) & Ilp64) != 0);
        if (wideIntegers)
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
        OperatingSystem.IsWindows() ? ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.dll"]
        : OperatingSystem.IsMacOS() ? ["libmkl_rt.2.dylib", "libmkl_rt.dylib"]
        : ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so"],
        library => new MklBackend(library));

    public override string Name => "mkl";

    public override string ToString() => $"{Name} ({_version})";

    // The setting belongs to the calling thread, so the process-wide one is never touched.
    protected override int EnterSingleThreaded() => _setLocalThreads(1);

    protected override void LeaveSingleThreaded(int previous) => _setLocalThreads(previous);
}
