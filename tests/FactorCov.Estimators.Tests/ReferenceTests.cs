using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using FactorCov.Data;

namespace FactorCov.Estimators.Tests;

/// <summary>Agreement with implementations that owe nothing to this one.</summary>
public class ReferenceTests
{
    [Theory]
    [InlineData(ThresholdRule.Hard, "hard")]
    [InlineData(ThresholdRule.Soft, "soft")]
    [InlineData(ThresholdRule.Scad, "scad")]
    public void The_covariance_basis_without_factors_is_POET(ThresholdRule rule, string name)
    {
        FitOptions options = new()
        {
            LatentFactors = 2,
            LatentBasis = LatentBasis.Covariance,
            Omega = 0.2587359056061177,
            Repair = RepairMethod.None,
            Rule = rule,
        };
        Close.To(
            Table($"poet_covariance_{name}.csv"),
            Dense.Fit(Table("poet_returns.csv"), null, options).ToCovarianceMatrix(),
            1e-9);
    }

    [NumPyFact]
    public void Every_rule_and_scale_equals_NumPy_on_real_stocks()
    {
        MarketData data = Fixture.Prices("us_2012_2014_prices.csv.gz");
        Matrix<double> returns = data.Returns.ToMatrix().SubMatrix(0, 504, 0, 600), factors = data.Factors!.ToMatrix();
        (string Arguments, FitOptions Options)[] cases =
        [
            .. from rule in new[]
            {
                ("hard", ThresholdRule.Hard),
                ("soft", ThresholdRule.Soft),
                ("scad", ThresholdRule.Scad),
                ("adaptive-lasso", ThresholdRule.AdaptiveLasso),
            }
               from scale in new[]
               {
                   ("adaptive", ThresholdScale.Adaptive), ("correlation", ThresholdScale.Correlation),
               }
               select (
                   $$"""{"latent": 0, "rule": "{{rule.Item1}}", "scale": "{{scale.Item1}}"}""",
                   new FitOptions { LatentFactors = 0, Rule = rule.Item2, Scale = scale.Item2 }),
            ("""{"latent": 12}""", new() { LatentFactors = 12 }),
            (
                """{"latent": 5, "basis": "covariance", "intercept": false}""",
                new() { LatentFactors = 5, LatentBasis = LatentBasis.Covariance, Intercept = false }),
        ];
        foreach ((Matrix<double> expected, (_, FitOptions options)) in
            NumPy(returns, factors, cases.Select(c => c.Arguments)).Zip(cases))
        {
            FactorModel model = Dense.Fit(returns, factors, options);
            Close.To(expected, model.ToCovarianceMatrix(), 1e-9);
            Close.To(Dense.Identity(600), expected * model.ToPrecisionMatrix(), 1e-7);
        }
    }

    private static Matrix<double> Table(string name) => Matrix<double>.Build.DenseOfRows(
        File.ReadLines(Fixture.Path(name)).Skip(1)
            .Select(line => line.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))));

    private static Matrix<double>[] NumPy(Matrix<double> returns, Matrix<double> factors, IEnumerable<string> cases)
    {
        const string Script = """
            import json, sys, numpy
            reference, folder, days = sys.argv[1:4]
            sys.path.insert(0, reference)
            import oracle
            y, f = (numpy.fromfile(f"{folder}/{name}").reshape(int(days), -1) for name in "yf")
            for number, options in enumerate(sys.argv[4:]):
                oracle.covariance(y, f, **json.loads(options)).tofile(f"{folder}/{number}")
            """;
        using TemporaryFolder folder = new();
        File.WriteAllBytes(folder.File("y"), MemoryMarshal.AsBytes(returns.ToRowMajorArray().AsSpan()));
        File.WriteAllBytes(folder.File("f"), MemoryMarshal.AsBytes(factors.ToRowMajorArray().AsSpan()));
        using Process python = Process.Start(
            NumPyFactAttribute.Python,
            ["-B", "-c", Script, TestEnvironment.ReferenceFile(""), folder.Path, $"{returns.RowCount}", .. cases]);
        python.WaitForExit();
        Assert.Equal(0, python.ExitCode);
        return [.. cases.Select((_, number) => Matrix<double>.Build.Dense(
            returns.ColumnCount,
            returns.ColumnCount,
            MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(folder.File($"{number}"))).ToArray()))];
    }
}
