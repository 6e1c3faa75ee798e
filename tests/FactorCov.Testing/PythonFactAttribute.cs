using System.Diagnostics;

namespace FactorCov.Testing;

/// <summary>A fact that runs Python.</summary>
public sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute() =>
        Skip = TestEnvironment.SkipUnless(Has("numpy"), "This needs a Python with NumPy (FACTORCOV_PYTHON).");

    public static string Python => Environment.GetEnvironmentVariable("FACTORCOV_PYTHON") ?? "/usr/bin/python3";

    public static bool Has(string module)
    {
        if (!File.Exists(Python))
        {
            return false;
        }

        using Process python =
            Process.Start(new ProcessStartInfo(Python, ["-c", $"import {module}"]) { RedirectStandardError = true })!;
        python.WaitForExit();
        return python.ExitCode == 0;
    }
}
