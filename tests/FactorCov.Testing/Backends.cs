using System.Reflection;
using FactorCov.Kernels;
using FactorCov.MathNet;
using Xunit.Sdk;

namespace FactorCov.Testing;

/// <summary>The dense back ends by name. MKL is found through FACTORCOV_MKL, or else where the loader looks.</summary>
public static class Backends
{
    private static readonly string[] Names = ["managed", "mathnet", "openblas", "mkl"];

    public static string? MklPath => Environment.GetEnvironmentVariable("FACTORCOV_MKL");

    /// <summary>Those that are installed, or all of them where tests may not skip.</summary>
    public static IEnumerable<DenseBackend> Available => Names.Where(name => SkipWithout(name) is null).Select(Named);

    public static DenseBackend Named(string name) => name switch
    {
        "mkl" => DenseBackend.Mkl(MklPath),
        "openblas" => DenseBackend.OpenBlas(),
        "mathnet" => MathNetBackend.Instance,
        "managed" => DenseBackend.Managed,
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    internal static string? SkipWithout(string name)
    {
        try
        {
            Named(name);
            return null;
        }
        catch (DllNotFoundException)
        {
            return TestEnvironment.SkipUnless(false, $"The {name} library is not installed. See docs/backends.md.");
        }
    }
}

/// <summary>A fact that needs one native library.</summary>
public sealed class BackendFactAttribute : FactAttribute
{
    public BackendFactAttribute(string backend) => Skip = Backends.SkipWithout(Backend = backend);

    public string Backend { get; }
}

/// <summary>One row of a theory: a back end's name. It is skipped where that back end is not installed.</summary>
public sealed class BackendDataAttribute : DataAttribute
{
    public BackendDataAttribute(string backend) => Skip = Backends.SkipWithout(Backend = backend);

    public string Backend { get; }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Backend]];
}
