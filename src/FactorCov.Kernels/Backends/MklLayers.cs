using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace FactorCov.Kernels;

/// <summary>
/// mkl_rt is only a dispatcher. Its first call loads an interface, a threading layer with its runtime, a core and a
/// kernel, and ends the process if one is missing. Choosing other layers would choose them for the host too, so the
/// ones that it will ask for are looked for first, without calling it.
/// </summary>
internal static class MklLayers
{
    private const string Tbb = "mkl_tbb_thread";

    /// <summary>By MKL_THREADING_LAYER, with the default first: the layer, and the names of its runtime.</summary>
    private static readonly (string Setting, string Layer, string[] Runtime)[] Threading =
    [
        ("INTEL", "mkl_intel_thread", ["libiomp5.so", "libiomp5md.dll", "libiomp5.dylib"]),
        ("SEQUENTIAL", "mkl_sequential", []),
        ("GNU", "mkl_gnu_thread", ["libgomp.so.1"]),
        ("TBB", Tbb, ["libtbb.so.12", "libtbb.so.2", "tbb12.dll", "libtbb.12.dylib"]),
    ];

    /// <summary>Makes sure that a first call is safe, and tells whether the threads will be TBB's.</summary>
    /// <exception cref="NotSupportedException">It is not. The message says what is missing.</exception>
    public static bool Verify(nint library)
    {
        // A library that MKL is linked into has its layers inside, and no way to choose them.
        if (!NativeLibrary.TryGetExport(library, "MKL_Set_Threading_Layer", out nint address))
        {
            return false;
        }

        using Process process = Process.GetCurrentProcess();
        ProcessModule[] modules = [.. process.Modules.Cast<ProcessModule>()];
        string folder = Path.GetDirectoryName(
            modules.Where(module => module.BaseAddress <= address).MaxBy(module => module.BaseAddress)?.FileName)
            ?? throw new NotSupportedException("its folder cannot be found, so its layers cannot be checked");

        // A host that is using MKL already has settled the layers, by whatever means.
        string[] loaded =
            [.. modules.Select(module => module.FileName).Where(file => Path.GetDirectoryName(file) == folder)];
        if (Threading.Any(choice => Has(loaded, choice.Layer)))
        {
            return Has(loaded, Tbb);
        }

        string? setting = Setting("MKL_THREADING_LAYER");
        (_, string layer, string[] runtime) = Threading.FirstOrDefault(
            choice => choice.Setting.Equals(setting, StringComparison.OrdinalIgnoreCase), Threading[0]);
        string[] files = Directory.GetFiles(folder, "*mkl_*");
        Require(files, folder, "mkl_core");
        Require(files, folder, "mkl_def", "mkl_avx2", "mkl_avx512");
        Require(files, folder, layer);
        if (!OperatingSystem.IsWindows())
        {
            Require(files, folder, Interface(Setting("MKL_INTERFACE_LAYER") ?? ""));
        }

        // Once a runtime is loaded, the dispatcher finds it by name too.
        if (runtime.Length > 0 && !runtime.Any(
            name => NativeLibrary.TryLoad(name, out _) || NativeLibrary.TryLoad(Path.Combine(folder, name), out _)))
        {
            throw new NotSupportedException(
                $"it would end the process for want of the runtime of {layer} ({string.Join(" or ", runtime)}). "
                + "Put that on the loader's path, or set MKL_THREADING_LAYER=SEQUENTIAL");
        }

        return layer == Tbb;
    }

    private static string Interface(string setting) =>
        (setting.Contains("GNU", StringComparison.OrdinalIgnoreCase) ? "mkl_gf_" : "mkl_intel_")
        + (setting.Contains("ILP64", StringComparison.OrdinalIgnoreCase) ? "ilp64" : "lp64");

    private static bool Has(string[] files, string layer) => files.Select(Path.GetFileName).Any(
        name => name!.Contains(layer + ".", StringComparison.OrdinalIgnoreCase) && Path.GetExtension(name) != ".a");

    private static void Require(string[] files, string folder, params string[] alternatives)
    {
        if (!alternatives.Any(layer => Has(files, layer)))
        {
            throw new NotSupportedException($"it would end the process for want of {alternatives[0]} in {folder}");
        }
    }

    /// <summary>On Unix the runtime keeps a copy of the environment, whose changes MKL does not see.</summary>
    private static string? Setting(string name) => OperatingSystem.IsWindows()
        ? Environment.GetEnvironmentVariable(name)
        : Marshal.PtrToStringUTF8(getenv(Encoding.ASCII.GetBytes(name + '\0')));

    [DllImport("libc")]
    private static extern nint getenv(byte[] name);
}
