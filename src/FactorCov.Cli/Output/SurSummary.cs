using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>A fitted system of regressions, for the terminal, for JSON and for CSV.</summary>
internal static class SurSummary
{
    private const int WidestPrintedCovariance = 8;

    public static IEnumerable<TextTable> Tables(SurResult result, string? covarianceFile)
    {
        string[] headers = ["Equation", "Term", "Estimate", "Std. error", "t", "OLS", "OLS error"];
        TextTable coefficients = new("Coefficients", headers) { NameColumns = 2 };
        foreach (SurCoefficient row in result.Coefficients)
        {
            coefficients.Add(
                row.Equation,
                row.Term,
                Figure.Number(row.Estimate),
                row.StandardError is double error ? Figure.Number(error) : "-",
                row.TStatistic is double t ? Figure.Fixed(t, 2) : "-",
                Figure.Number(row.LeastSquaresEstimate),
                Figure.Number(row.LeastSquaresStandardError));
        }

        yield return coefficients;

        FactorModel model = result.ResidualModel;
        bool isNarrow = model.Assets.Count <= WidestPrintedCovariance;
        if (isNarrow)
        {
            TextTable covariance = new("Residual covariance", ["Equation", .. model.Assets.Select(Printable.Line)]);
            foreach ((int index, string name) in model.Assets.Index())
            {
                covariance.Add([name, .. Row(model, index).Select(Figure.Number)]);
            }

            yield return covariance;
        }

        FitDiagnostics fit = model.Diagnostics;
        yield return new TextTable("System")
            .Add("Equations", Figure.Count(model.Assets.Count))
            .Add("Times", Figure.Count(fit.Observations))
            .Add("Threshold", Invariant($"{Flag.Word(fit.Rule)}, {Flag.Word(fit.Scale)} scale, omega {fit.Omega:G4}"))
            .Add("Kept pairs", Figure.Count(fit.KeptPairs))
            .Add("Repair", Flag.Word(fit.Repair))
            .Add("Solver", result.SolverSteps is int steps
                ? Invariant($"iterative, {Figure.Count(steps, "step")} to a residual of {result.SolverResidual:0.0e0}")
                : "dense")
            .Add("Iterations", Figure.Count(result.Iterations) + result.Converged switch
            {
                true => ", converged",
                false => ", not converged",
                null => " (two-step)",
            })
            .Add("Covariance", covarianceFile is not null ? $"saved as {covarianceFile}"
                : isNarrow ? "above"
                : "too wide to print; see --out and --json");
    }

    public static JsonObject ToJson(SurResult result, IEnumerable<string> warnings)
    {
        FactorModel model = result.ResidualModel;
        FitDiagnostics fit = model.Diagnostics;
        return new JsonObject
        {
            ["equations"] = model.Assets.Count,
            ["observations"] = fit.Observations,
            ["omega"] = fit.Omega,
            ["keptPairs"] = fit.KeptPairs,
            ["smallestEigenvalue"] = fit.SmallestEigenvalue,
            ["repaired"] = fit.Repaired,
            ["repair"] = Flag.Word(fit.Repair),
            ["shrinkage"] = fit.Shrinkage,
            ["backend"] = fit.Backend,
            ["solver"] = Flag.Word(result.Solver),
            ["solverSteps"] = result.SolverSteps,
            ["solverResidual"] = result.SolverResidual,
            ["iterations"] = result.Iterations,
            ["converged"] = result.Converged,
            ["lastChange"] = result.LastChange,
            ["coefficients"] = new JsonArray([.. result.Coefficients.Select(ToJson)]),
            ["residualVariances"] = Json.ByName(model.Assets, model.ResidualVariances.ToArray()),
            ["residualCovariances"] = Pairs(model),
            ["warnings"] = Json.List(warnings),
        };
    }

    public static IEnumerable<string> Warnings(SurResult result)
    {
        // That S is solved iteratively costs a model its likelihood and scenarios, but a regression nothing but time.
        foreach (FitWarning warning in result.ResidualModel.Warnings)
        {
            yield return warning.Kind == FitWarningKind.IterativeSolves
                ? "The residual covariance's factor would pass --memory-budget, so solves are iterative and slow."
                : warning.ToString().Replace("between assets", "between equations", StringComparison.Ordinal);
        }

        if (result.Converged == false)
        {
            yield return Invariant($"Not converged after {result.Iterations} iterations: the last moved coefficients ")
                + Invariant($"by up to {result.LastChange:G2} standard errors. See --max-iterations and --tolerance.");
        }

        int without = result.Coefficients
            .Where(row => row.StandardError is null).DistinctBy(row => row.Equation).Count();
        if (without > 0)
        {
            yield return $"Standard errors were not computed for {Figure.Count(without, "equation")}. "
                + "Name those you need in --errors-for, or get all from --solver dense.";
        }
    }

    public static void WriteCovariance(FactorModel model, Stream stream)
    {
        CsvWriter csv = new(stream);
        csv.WriteHeader("equation", model.Assets);
        foreach ((int index, string name) in model.Assets.Index())
        {
            csv.WriteRow(name, Row(model, index));
        }

        csv.Flush();
    }

    private static JsonObject ToJson(SurCoefficient row) => new()
    {
        ["equation"] = row.Equation,
        ["term"] = row.Term,
        ["estimate"] = row.Estimate,
        ["standardError"] = row.StandardError,
        ["tStatistic"] = row.TStatistic,
        ["leastSquaresEstimate"] = row.LeastSquaresEstimate,
        ["leastSquaresStandardError"] = row.LeastSquaresStandardError,
    };

    private static JsonArray Pairs(FactorModel model) =>
    [
        .. from first in Enumerable.Range(0, model.Assets.Count)
           from second in model.ResidualPartners(first).ToArray().Index()
           where first < second.Item
           select new JsonObject
           {
               ["first"] = model.Assets[first],
               ["second"] = model.Assets[second.Item],
               ["covariance"] = model.ResidualCovariances(first)[second.Index],
           },
    ];

    private static double[] Row(FactorModel model, int equation)
    {
        double[] row = new double[model.Assets.Count];
        row[equation] = 1;
        model.Multiply(row, row);
        return row;
    }
}
