using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Loads native libraries. One that has been loaded stays loaded, because it may have started threads.
/// </summary>
internal static class NativeLoader
{
    // One back end for each library, so that all its callers agree on who restores its thread count.
    private static readonly Dictionary<nint, DenseBackend> Loaded = [];

    public static DenseBackend? FindBest(params NativeVendor[] vendors) => vendors
        .Select(vendor => TryLoad(Candidates(vendor), [vendor], []))
        .FirstOrDefault(backend => backend is { StaysOnCallingThread: true });

    public static DenseBackend Load(string? path, params NativeVendor[] vendors)
    {
        List<string> failures = [];
        return TryLoad(path is null ? Candidates(vendors[0]) : [path], vendors, failures)
            ?? throw new DllNotFoundException(
                $"Could not load {Titles(vendors)}. Give the library's path, or choose the managed back end. Tried:"
                + string.Concat(failures.Select(failure => $"{Environment.NewLine}  {failure}")));
    }

    /// <summary>What the application ships comes first, and then bare names for the system's loader.</summary>
    private static string[] Candidates(NativeVendor vendor)
    {
        // The runtime's own name for the platform may be a distribution's, under which no package files anything.
        string system = OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux";
        string portable = $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        string[] folders =
        [
            AppContext.BaseDirectory,
            Path.Combine(AppContext.BaseDirectory, "runtimes", RuntimeInformation.RuntimeIdentifier, "native"),
            Path.Combine(AppContext.BaseDirectory, "runtimes", portable, "native"),
            .. (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
        IEnumerable<string> shipped =
            folders.SelectMany(_ => vendor.FileNames, Path.Combine).Where(File.Exists).Distinct();
        return [.. shipped, .. vendor.FileNames];
    }

    private static DenseBackend? TryLoad(string[] files, NativeVendor[] vendors, List<string> failures)
    {
        foreach (string file in files)
        {
            try
            {
                return Bind(NativeLibrary.Load(file), vendors);
            }
            catch (Exception exception) when (exception is DllNotFoundException
                or BadImageFormatException or EntryPointNotFoundException or NotSupportedException
                or IOException or UnauthorizedAccessException)
            {
                // The runtime puts advice first and the system loader's own reason on the last line.
                string reason = exception.Message.Trim().Split('\n')[^1];
                failures.Add(reason.StartsWith(file, StringComparison.Ordinal) ? reason : $"{file}: {reason}");
            }
        }

        return null;
    }

    private static DenseBackend Bind(nint library, NativeVendor[] vendors)
    {
        NativeVendor vendor = Array.Find(vendors, vendor => NativeLibrary.TryGetExport(library, vendor.Export, out _))
            ?? throw new NotSupportedException($"it loads, but its exports are not those of {Titles(vendors)}");
        lock (Loaded)
        {
            return Loaded.TryGetValue(library, out DenseBackend? backend)
                ? backend
                : Loaded[library] = vendor.Create(library);
        }
    }

    private static string Titles(NativeVendor[] vendors) => string.Join(" or ", vendors.Select(vendor => vendor.Title));
}
