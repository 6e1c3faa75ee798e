using System.Reflection;
using System.Runtime.Loader;

namespace FactorCov.Benchmarks;

/// <summary>
/// A second copy of these benchmarks, bound to the libraries that another commit built into a folder.
/// </summary>
internal sealed class Release(string folder) : AssemblyLoadContext
{
    /// <summary>Calls a method of that copy's <see cref="QuickSet"/>.</summary>
    public Dictionary<string, Func<Action>> Cases(string method, params object[] arguments) =>
        (Dictionary<string, Func<Action>>)LoadFromAssemblyPath(typeof(QuickSet).Assembly.Location)
            .GetType(typeof(QuickSet).FullName!)!.GetMethod(method)!.Invoke(null, arguments)!;

    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name!.StartsWith("FactorCov.", StringComparison.Ordinal)
            ? LoadFromAssemblyPath(Path.GetFullPath(Path.Combine(folder, $"{assemblyName.Name}.dll")))
            : null;
}
