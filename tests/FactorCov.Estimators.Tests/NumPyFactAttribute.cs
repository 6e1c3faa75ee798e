namespace FactorCov.Estimators.Tests;

/// <summary>A fact that runs the NumPy reference on real market files.</summary>
public sealed class NumPyFactAttribute : FactAttribute
{
    public NumPyFactAttribute() => Skip = TestEnvironment.SkipUnless(
        File.Exists(TestEnvironment.ReferenceFile("oracle.py")) && PythonFactAttribute.Has("scipy"),
        "This needs the external folder (FACTORCOV_EXTERNAL), and a Python with NumPy and SciPy (FACTORCOV_PYTHON).");

    public static string Python => PythonFactAttribute.Python;
}
