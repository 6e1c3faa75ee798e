using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Xunit.Abstractions;

namespace FactorCov.Estimators.Tests;

public class CvxoptTests(ITestOutputHelper output)
{
    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [CvxoptFact]
    public void Objectives_and_verdicts_agree_with_cvxopt()
    {
        // Scales 1e6 apart are beyond cvxopt's accuracy. The properties check those by the optimality conditions.
        const Hardships Within = Hardships.All & ~(Hardships.Scales | Hardships.Money);
        int count =
            int.Parse(Environment.GetEnvironmentVariable("FACTORCOV_CASES") ?? "300", CultureInfo.InvariantCulture);
        string script = Fixture.Path("rebalance.py");
        using Process python = Process.Start(new ProcessStartInfo(PythonFactAttribute.Python, ["-B", script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        })!;
        Dictionary<string, int> verdicts = [];
        double worst = 0;
        for (int seed = 0; seed < count; seed++)
        {
            RebalanceCase given = RebalanceCase.Of(seed, mostAssets: 24, (Hardships)seed & Within);
            RebalanceResult result = given.Model.Rebalance(given.Problem);
            string theirs = Ask(python, given);
            bool isNumber = double.TryParse(theirs, CultureInfo.InvariantCulture, out double objective);
            string verdict = isNumber ? nameof(RebalanceStatus.Optimal) : theirs;
            verdicts[verdict] = verdicts.GetValueOrDefault(verdict) + 1;
            Assert.True(verdict == "Unknown" || verdict == result.Status.ToString(), $"{seed}: {theirs}; {result}");
            if (result.Status == RebalanceStatus.Optimal)
            {
                Optimality.Check(given, result);
                double scale = Math.Max(Math.Abs(objective), 1e-3);
                double error = isNumber ? Math.Abs(result.Objective - objective) / scale : 0;
                Assert.True(error <= 1e-7, $"Seed {seed}: {theirs} against {result.Objective}");
                worst = Math.Max(worst, error);
            }
            else if (result.Status == RebalanceStatus.Infeasible)
            {
                Assert.Contains(Ask(python, given.WithOnly(result.Conflict)), new[] { "Infeasible", "Unknown" });
            }
        }

        python.StandardInput.Close();
        python.WaitForExit();
        output.WriteLine($"{string.Join(", ", verdicts)}. The worst relative difference is {worst:G2}.");
        Close.AtMost(0.002 * count, verdicts.GetValueOrDefault("Unknown"));
        Close.AtLeast(0.15 * count, Math.Min(verdicts["Optimal"], verdicts["Infeasible"]));
    }

    private static string Ask(Process python, RebalanceCase given)
    {
        RebalanceProblem problem = given.Problem;
        var rows = given.Rows.ToArray();
        python.StandardInput.WriteLine(JsonSerializer.Serialize(
            new
            {
                Covariance = given.Model.ToCovarianceMatrix().ToRowArrays(),
                Aversion = problem.RiskAversion,
                Volatility = problem.MaximumVolatility,
                given.Alpha,
                given.Benchmark,
                given.Holdings,
                given.Costs,
                Rows = rows.Select(row => row.Values),
                Lower = given.Minimums.Concat(rows.Select(row => row.Minimum))
                    .Concat([double.NegativeInfinity, double.NegativeInfinity]),
                Upper = given.Maximums.Concat(rows.Select(row => row.Maximum))
                    .Concat([problem.MaximumTurnover, problem.MaximumGross]),
            },
            Json));
        return python.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The script failed.");
    }
}

/// <summary>A fact that runs cvxopt.</summary>
public sealed class CvxoptFactAttribute : FactAttribute
{
    public CvxoptFactAttribute() => Skip = TestEnvironment.SkipUnless(
        PythonFactAttribute.Has("numpy, cvxopt"), "This needs a Python with NumPy and cvxopt (FACTORCOV_PYTHON).");
}
