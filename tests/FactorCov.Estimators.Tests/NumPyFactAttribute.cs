using System.Diagnostics;

namespace FactorCov.Estimators.Tests;

/// <summary>A fact that runs the NumPy reference on real market files.</summary>
public sealed class NumPyFactAttribute : FactAttribute
{
    public NumPyFactAttribute() => Skip = TestEnvironment.SkipUnless(
        File.Exists(TestEnvironment.ReferenceFile("oracle.py")) && HasSciPy(),
        "This needs the external folder (FACTORCOV_EXTERNAL), and a Python with NumPy and SciPy (FACTORCOV_PYTHON).");

    public static string Python => Environment.GetEnvironmentVariable("FACTORCOV_PYTHON") ?? "/usr/bin/python3";

    private static bool HasSciPy()
    {
        if (!File.Exists(Python))
        {
            return false;
        }

        using Process python =
            Process.Start(new ProcessStartInfo(Python, ["-c", "import scipy"]) { RedirectStandardError = true })!;
        python.WaitForExit();
        return python.ExitCode == 0;
    }
}
