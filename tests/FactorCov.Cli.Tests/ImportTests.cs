using System.Diagnostics;
using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

public sealed class ImportTests : ModelTest
{
    private const string Import = "import --loadings B.csv --factor-covariance F.csv --pairs S.csv --out imported.fcov";

    [Theory]
    [InlineData("risk {0} --weights weights.csv --exposures exposures.csv --json")]
    [InlineData("stress {0} --weights weights.csv --shock Market=-5% --shock A0002=1% --json")]
    [InlineData("export {0} covariance")]
    [InlineData("minvar {0} --long-only")]
    public void Export_then_import_gives_the_same_answers(string command)
    {
        RoundTrip();

        AssertSameButForRounding(command);
        Close.To(Succeed("export model.fcov precision").Cells, Succeed("export imported.fcov precision").Cells, 1e-12);
    }

    [Fact]
    public void Awkward_names_and_no_factors_survive()
    {
        FitNames("=SUM(A1)", "Birch, Inc.", "# 1", "NA", "7203", "total");
        RoundTrip();

        Assert.Equal(FactorModel.Load("model.fcov").Assets, FactorModel.Load("imported.fcov").Assets);
        AssertSameButForRounding("export {0} covariance");
    }

    [Fact]
    public void Tables_are_matched_by_name_and_the_report_tells_of_no_fit()
    {
        File.WriteAllText("F.csv", ",Size,Market\nMarket,1e-5,1e-4\nSize,3e-5,1e-5\n");

        Succeed($"{Import} --student-t 4");
        Succeed("report imported.fcov --out page.html");

        Assert.Equal(1e-4 + 0.81e-4 - 0.36e-5 + 0.12e-5, Succeed("export imported.fcov covariance").Cells[0], 1e-18);
        Assert.Matches("(?s)built from its parts.*Student-t\\(4\\)", File.ReadAllText("page.html"));
    }

    [Theory]
    [InlineData("F.csv", "factor,Market\nMarket,1e-4\n", "must be the factors of the loadings, but lack 'Size'")]
    [InlineData("F.csv", "factor,Market,Size\nMarket,1,0.1\nSize,0.2,1\n", "not symmetric")]
    [InlineData("B.csv", "asset,Market,Size\nIBM,0.9,\n", "row 2, column 'Size': the number is missing")]
    [InlineData("S.csv", "IBM,IBM,1\nXOM,XOM,1\n", "no residual variance for 'CVX'")]
    [InlineData("S.csv", "IBM,IBM,1\nIBM,BP,1\n", "'BP' has no loadings")]
    public void Bad_parts_are_refused_and_nothing_is_written(string file, string text, string message)
    {
        File.WriteAllText(file, text);

        Assert.Contains(message, Fail(Import));
        Assert.False(File.Exists("imported.fcov"));
    }

    [PythonFact]
    public void The_manuals_NumPy_rebuilds_the_matrix()
    {
        string page = File.ReadAllText(Path.Combine(TestEnvironment.Repository, "docs", "risk.md"));
        string script = Regex.Match(page, "```python\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
        RoundTrip();

        using Process python =
            Process.Start(PythonFactAttribute.Python, ["-c", script + "sigma.tofile('sigma.txt', ' ')"]);
        python.WaitForExit();

        Assert.InRange(script.Count('\n'), 1, 10);
        Close.To(Succeed("export model.fcov covariance").Cells, Numbers.In(File.ReadAllText("sigma.txt")), 1e-12);
    }

    private static void RoundTrip()
    {
        Succeed("export model.fcov loadings --out B.csv");
        Succeed("export model.fcov factor-covariance --out F.csv");
        Succeed("export model.fcov pairs --out S.csv");
        Succeed(Import);
    }

    private static void AssertSameButForRounding(string command)
    {
        string expected = Succeed(command.Replace("{0}", "model.fcov")).Output;
        string actual = Succeed(command.Replace("{0}", "imported.fcov")).Output;

        Assert.Equal(Numbers.Without(expected), Numbers.Without(actual));
        Assert.Equal(
            Numbers.In(expected), Numbers.In(actual), (x, y) => Math.Abs(x - y) <= (1e-12 * Math.Abs(x)) + 1e-18);
    }
}
