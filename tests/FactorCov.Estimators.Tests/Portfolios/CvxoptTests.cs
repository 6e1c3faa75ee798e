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
    public void Objectives_and_verdicts_agree_with_cvxopt() => Compare(300, unknown: 0.002, _ => DeskTerms.None);

    [CvxoptFact]
    public void So_do_they_and_the_least_breach_in_every_mix_of_a_desks_terms() =>
        Compare((int)DeskTerms.All + 1, unknown: 0.01, seed => (DeskTerms)(seed + (seed / 512)) & DeskTerms.All);

    /// <summary>In a small share of problems cvxopt may reach no verdict. Their optimality is still checked.</summary>
    private void Compare(int usualCount, double unknown, Func<int, DeskTerms> termsOf)
    {
        // Scales 1e6 apart are beyond cvxopt's accuracy. The properties check those by the optimality conditions.
        const Hardships Within = Hardships.All & ~(Hardships.Scales | Hardships.Money);
        int count = Environment.GetEnvironmentVariable("FACTORCOV_CASES") is string cases
            ? int.Parse(cases, CultureInfo.InvariantCulture)
            : usualCount;
        string script = Fixture.Path("rebalance.py");
        using Process python = Process.Start(new ProcessStartInfo(PythonFactAttribute.Python, ["-B", script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1" },
        })!;
        Dictionary<string, int> verdicts = [], goals = [];
        double worst = 0, worstBreach = 0;
        for (int seed = 0; seed < count; seed++)
        {
            // The hardships must not keep step with the terms.
            DeskTerms terms = termsOf(seed);
            Hardships hardships = (Hardships)(terms == DeskTerms.None ? seed : seed % 61) & Within;
            RebalanceCase given = RebalanceCase.Of(seed, mostAssets: 24, hardships, terms);
            RebalanceResult result = given.Model.Rebalance(given.Problem);
            string[] theirs = Ask(python, given).Split(' ');
            string verdict = theirs.Length > 1 ? nameof(RebalanceStatus.Optimal) : theirs[0];
            string both = $"Seed {seed}: {string.Join(' ', theirs)}; {result}";
            verdicts[verdict] = verdicts.GetValueOrDefault(verdict) + 1;
            Assert.True(verdict == "Unknown" || verdict == result.Status.ToString(), both);
            if (result.Status == RebalanceStatus.Optimal)
            {
                Optimality.Check(given, result);
                (double error, double breachError) = theirs.Length > 1 ? Differences(given, result, theirs) : (0, 0);
                Assert.True(error <= 1e-7 && breachError <= 1e-8, $"{both} They differ by {error} and {breachError}.");
                (worst, worstBreach) = (Math.Max(worst, error), Math.Max(worstBreach, breachError));
                string kind = $"{theirs[0]}{(given.TotalBreach(result) > 0 ? " with a breach" : "")}";
                goals[kind] = goals.GetValueOrDefault(kind) + 1;
            }
            else if (result.Status == RebalanceStatus.Infeasible)
            {
                Assert.Contains(Ask(python, given.WithOnly(result.Conflict)), new[] { "Infeasible", "Unknown" });
            }
        }

        python.StandardInput.Close();
        python.WaitForExit();
        output.WriteLine($"{string.Join(", ", verdicts)}, of which {string.Join(", ", goals)}.");
        output.WriteLine($"The worst relative difference is {worst:G2}, and that of a breach {worstBreach:G2}.");
        Close.AtMost(unknown * count, verdicts.GetValueOrDefault("Unknown"));
        Close.AtLeast(0.15 * count, Math.Min(verdicts["Optimal"], verdicts["Infeasible"]));
    }

    /// <summary>
    /// Weights that have the least breach, and the least objective with a penalty for it, are the best of all that
    /// have that breach.
    /// </summary>
    private static (double, double) Differences(RebalanceCase given, RebalanceResult result, string[] theirs)
    {
        double[] figures = [.. theirs[1..].Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        (double least, double penalty, double value) = (figures[0], figures[1], figures[2]);
        double breach = given.TotalBreach(result), ours = theirs[0] switch
        {
            "objective" => result.Objective,
            "variance" => Math.Pow(result.Volatility / given.Problem.MaximumVolatility, 2) / 2,
            _ => 0,
        };
        return (Math.Abs(ours + (penalty * breach) - value) / Math.Max(Math.Abs(ours), 1e-3), Math.Abs(breach - least));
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
                given.Fees,
                given.Counted,
                IsVolatilitySoft = problem.Soften.HasFlag(SoftLimits.Volatility),
                Soft = Enumerable.Repeat(false, given.Assets + 1)
                    .Concat(rows[1..].Select(_ => problem.Soften.HasFlag(SoftLimits.Exposures)))
                    .Concat([problem.Soften.HasFlag(SoftLimits.Turnover), problem.Soften.HasFlag(SoftLimits.Gross)]),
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
