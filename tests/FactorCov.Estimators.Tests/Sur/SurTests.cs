using System.Globalization;
using FactorCov.Data;
using Xunit.Abstractions;
using static FactorCov.Estimators.Tests.SurSystems;

namespace FactorCov.Estimators.Tests;

public sealed class SurTests(ITestOutputHelper output)
{
    private static readonly FitOptions Classical = new() { Omega = 0, Repair = RepairMethod.None };

    [MarketDataFact]
    public void Grunfeld_equals_systemfit_under_both_solvers()
    {
        SurEquation[] firms = [.. RegressionFile
            .Read(TestEnvironment.MarketFile("grunfeld.csv"), "firm", "year", "invest", ["value", "capital"])
            .Select(firm => new SurEquation(firm.Name, firm.Response, firm.Regressors))];
        string[][] expected = [.. File.ReadLines(TestEnvironment.ReferenceFile("grunfeld_systemfit.csv"))
            .Skip(1).Select(line => line.Split(','))];
        foreach (SurSolver solver in new[] { SurSolver.Dense, SurSolver.Iterative })
        {
            SurResult result = Sur.Fit(firms, WithAllErrors(firms, solver) with { Fit = Classical });
            Assert.Equal(
                expected.Select(row => (row[0], row[1])), result.Coefficients.Select(c => (c.Equation, c.Term)));
            double worst = expected.Zip(result.Coefficients)
                .Select(pair => Math.Max(
                    Error(pair.First[2], pair.Second.Estimate), Error(pair.First[3], pair.Second.StandardError!.Value)))
                .Aggregate(Math.Max);
            output.WriteLine($"{solver}: largest relative error {worst:G2}");
            Assert.True(worst <= 1e-7);
        }

        static double Error(string cell, double value) =>
            Math.Abs((value / double.Parse(cell, CultureInfo.InvariantCulture)) - 1);
    }

    [Theory]
    [InlineData(SurSolver.Dense, true)]
    [InlineData(SurSolver.Dense, false)]
    [InlineData(SurSolver.Iterative, true)]
    [InlineData(SurSolver.Iterative, false)]
    public void More_equations_than_times_match_the_textbook_formula(SurSolver solver, bool intercept)
    {
        const int P = 45, T = 30;
        SurEquation[] system = Grouped(P, T, i => i % 4);
        FitOptions fit = new() { Intercept = intercept };
        SurResult result = Sur.Fit(system, WithAllErrors(system, solver) with { Fit = fit });
        double[] weights = new double[P * P];
        result.ResidualModel.CopyPrecisionTo(weights);
        double[][] constant = intercept ? [[.. Enumerable.Repeat(1.0, T)]] : [];
        (int Owner, double[] X)[] terms =
            [.. system.SelectMany((e, i) => constant.Concat(Columns(e)).Select(x => (i, x)))];
        int n = terms.Length;
        double[] inverse = [.. from a in terms from b in terms select weights[(a.Owner * P) + b.Owner] * Dot(a.X, b.X)];
        Assert.True(GaussJordan.TryInvert(new(inverse, n, n), new()));
        double[] right = [.. terms.Select(a =>
            Enumerable.Range(0, P).Sum(j => weights[(a.Owner * P) + j] * Dot(a.X, system[j].Response.ToArray())))];

        Assert.True(result.ResidualModel.Diagnostics.KeptPairs > 0);
        Assert.Equal(n, result.Coefficients.Count);
        for (int k = 0; k < n; k++)
        {
            double estimate = Dot(inverse[(k * n)..((k + 1) * n)], right), error = Math.Sqrt(inverse[(k * n) + k]);
            Close.To(estimate, result.Coefficients[k].Estimate, 1e-9);
            Close.To(error, result.Coefficients[k].StandardError!.Value, 1e-9);
            Close.To(estimate / error, result.Coefficients[k].TStatistic!.Value, 1e-9);
        }
    }

    [Fact]
    public void Least_squares_matches_a_line_worked_by_hand()
    {
        // y = 0.5 + 0.8 x leaves residuals -0.3, 0.9, -0.9 and 0.3, whose squares sum to 1.8.
        SurResult result = Sur.Fit([Equation("line", [1, 3, 2, 4], [1, 2, 3, 4])]);
        Close.To(0.5, result.Coefficients[0].LeastSquaresEstimate, 1e-13);
        Close.To(0.8, result.Coefficients[1].LeastSquaresEstimate, 1e-13);
        Close.To(Math.Sqrt(1.8 / 2 / 5), result.Coefficients[1].LeastSquaresStandardError, 1e-13);
        Close.To(Math.Sqrt(1.8 / 4 / 5), result.Coefficients[1].StandardError!.Value, 1e-13);
        Close.To(1.8 / 4, result.ResidualModel.ResidualVariances[0], 1e-13);
    }

    [Fact]
    public void Correlated_errors_halve_the_squared_error_of_the_slopes()
    {
        SurCoefficient[] all = [.. Enumerable.Range(0, 10)
            .SelectMany(seed => Sur.Fit(Grouped(400, 200, _ => 3, seed)).Coefficients)];
        SurCoefficient[] slopes = [.. all.Where(c => c.Term != "intercept")];
        output.WriteLine($"Slopes: ratio {Ratio(slopes):F3}, coverage {Coverage(slopes):F4}");
        output.WriteLine($"With intercepts: ratio {Ratio(all):F3}, coverage {Coverage(all):F4}");
        output.WriteLine($"Slopes by seed: {string.Join(' ', slopes.Chunk(1200).Select(seed => $"{Ratio(seed):F3}"))}");
        Assert.All(slopes.Chunk(1200), seed => Assert.True(Ratio(seed) <= 0.6));
        Assert.InRange(Coverage(slopes), 0.92, 0.97);

        static double Ratio(SurCoefficient[] some) =>
            some.Sum(c => Math.Pow(c.Estimate - 1, 2)) / some.Sum(c => Math.Pow(c.LeastSquaresEstimate - 1, 2));
        static double Coverage(SurCoefficient[] some) =>
            some.Average(c => Math.Abs(c.Estimate - 1) <= 1.959964 * c.StandardError ? 1.0 : 0);
    }

    [Fact]
    public void Iteration_ends_where_the_covariance_is_that_of_its_own_residuals()
    {
        SurEquation[] system = Grouped(5, 40, _ => 1);
        SurResult result = Sur.Fit(system, new SurOptions { Fit = Classical, MaxIterations = 200, Tolerance = 1e-11 });
        Assert.True(result.Converged);
        Assert.InRange(result.Iterations, 3, 199);
        double[] estimates = [.. result.Coefficients.Select(c => c.Estimate)];
        double[][] residuals = [.. system.Select((equation, i) => equation.Response.ToArray().Zip(
            Columns(equation)[0],
            (y, x) => y - estimates[2 * i] - (estimates[(2 * i) + 1] * x)).ToArray())];
        double[] covariance = new double[25];
        result.ResidualModel.CopyCovarianceTo(covariance);
        for (int k = 0; k < 25; k++)
        {
            Close.To(Dot(residuals[k / 5], residuals[k % 5]) / 40, covariance[k], 1e-9);
        }

        Assert.False(Sur.Fit(system, new SurOptions { MaxIterations = 2 }).Converged);
        Assert.Null(Sur.Fit(system).Converged);
    }

    [Fact]
    public void A_large_system_is_iterative_and_has_errors_only_where_asked()
    {
        SurEquation[] system = Grouped(2000, 250, _ => 4);
        SurResult result = Sur.Fit(system, new SurOptions { StandardErrorsFor = ["e7"] });
        output.WriteLine($"{result.SolverSteps} steps to {result.SolverResidual:G2}");
        Assert.Equal(SurSolver.Iterative, result.Solver);
        Assert.InRange(result.SolverSteps!.Value, 1, 60);
        Assert.True(result.SolverResidual <= 1e-12);
        Assert.All(result.Coefficients, c => Assert.Equal(c.Equation == "e7", c.StandardError > 0));
        Assert.All(result.Coefficients, c => Assert.InRange(c.Estimate, 0.6, 1.4));
    }

    [Fact]
    public void The_dense_solver_gives_the_same_errors_for_some_equations_as_for_all()
    {
        SurEquation[] system = Grouped(120, 50, i => i % 3);
        SurResult some = Sur.Fit(system, new SurOptions { StandardErrorsFor = ["e119", "e4"] }), all = Sur.Fit(system);
        Assert.Equal(5, some.Coefficients.Count(c => c.StandardError is not null));
        Assert.All(
            all.Coefficients.Zip(some.Coefficients).Where(pair => pair.Second.StandardError is not null),
            pair => Close.To(pair.First.StandardError!.Value, pair.Second.StandardError!.Value, 1e-12));
    }

    [Theory]
    [InlineData(SurSolver.Dense)]
    [InlineData(SurSolver.Iterative)]
    public void Scales_1e10_apart_and_a_huge_mean_change_only_the_units(SurSolver solver)
    {
        SurEquation[] plain = Grouped(10, 60, _ => 2);
        SurEquation[] scaled = [.. plain.Select((equation, i) => Equation(
            equation.Name,
            [.. equation.Response.ToArray().Select(y => y * Unit(i))],
            [.. Columns(equation)[0].Select(x => x * 1e10)],
            [.. Columns(equation)[1].Select(x => x + 1e8)]))];
        SurOptions options = WithAllErrors(plain, solver);
        SurResult before = Sur.Fit(plain, options), after = Sur.Fit(scaled, options);
        foreach (int k in Enumerable.Range(0, 30).Where(k => k % 3 > 0))
        {
            double factor = Unit(k / 3) / (k % 3 == 1 ? 1e10 : 1);
            (SurCoefficient expected, SurCoefficient actual) = (before.Coefficients[k], after.Coefficients[k]);
            Close.To(expected.Estimate * factor, actual.Estimate, 1e-7);
            Close.To(expected.StandardError!.Value * factor, actual.StandardError!.Value, 1e-7);
        }

        static double Unit(int equation) => Math.Pow(1e10, (equation % 3) - 1);
    }

    [Theory]
    [InlineData(SurSolver.Dense)]
    [InlineData(SurSolver.Iterative)]
    public void Threads_do_not_change_a_bit(SurSolver solver)
    {
        SurEquation[] system = Grouped(150, 70, i => i % 4);
        SurOptions one = new() { Solver = solver, MaxIterations = 2 }, three = one with { Fit = new() { Threads = 3 } };
        Assert.Equal(Sur.Fit(system, one).Coefficients, Sur.Fit(system, three).Coefficients);
    }

    private static SurOptions WithAllErrors(SurEquation[] system, SurSolver solver) =>
        new() { Solver = solver, StandardErrorsFor = [.. system.Select(equation => equation.Name)] };

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
}
