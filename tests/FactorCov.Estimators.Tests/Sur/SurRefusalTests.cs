using static FactorCov.Estimators.Tests.SurSystems;

namespace FactorCov.Estimators.Tests;

public sealed class SurRefusalTests
{
    private static readonly double[] Y = [3, 1, 4, 1, 5, 9], X = [2, 7, 1, 8, 2, 8];

    public static TheoryData<string, double[], double[][]> BadEquations => new()
    {
        { "rank deficient: regressor 'x1'", Y, [X, [.. X.Select(x => (2 * x) + 1)]] },
        { "rank deficient: regressor 'x0'", Y, [[5, 5, 5, 5, 5, 5]] },
        { "has 5 times", Y[..5], [X[..5]] },
        { "the response is NaN at time 2", [3, 1, double.NaN, 1, 5, 9], [X] },
        { "regressor 'x0' is Infinity at time 5", Y, [[2, 7, 1, 8, 2, double.PositiveInfinity]] },
        { "fitted perfectly", [.. X.Select(x => (0.1 * x) + 3)], [X] },
        { "fitted perfectly", [2, 2, 2, 2, 2, 2], [] },
        { "needs at least 7 times", Y, [X, X, X, X, X] },
        { "more than 1e70", [.. Y.Select(y => y * 1e200)], [X] },
        { "less than 1e-70", Y, [[.. X.Select(x => x * 1e-200)]] },
    };

    [Theory]
    [MemberData(nameof(BadEquations))]
    public void A_bad_equation_is_named(string reason, double[] response, double[][] regressors)
    {
        string message = Refusal([Equation("bad", response, regressors), Equation("good", Y, X)]);
        Assert.Contains("'bad'", message);
        Assert.Contains(reason, message);
    }

    [Fact]
    public void Different_dates_are_refused()
    {
        Assert.Contains(
            "'late' has 2020-01-02 where 'early' has 2020-01-01", Refusal([From("early", 1), From("late", 2)]));

        static SurEquation From(string name, int day) =>
            new(name, Y, new Panel(X, ["x"], Enumerable.Range(day, 6).Select(d => new DateTime(2020, 1, d))));
    }

    [Theory]
    [InlineData(0, 1L << 30)]
    [InlineData(0.2, 1L << 30)]
    [InlineData(0.2, 0)]
    public void A_covariance_that_is_not_definite_names_an_equation(double omega, long budget)
    {
        FitOptions fit = new() { Omega = omega, Rule = ThresholdRule.Hard, MemoryBudget = budget };
        SurEquation[] system = Grouped(60, 20, _ => 1);
        Assert.Contains(
            "not positive definite at equation 'e",
            Refusal(system, new SurOptions { Fit = fit with { Repair = RepairMethod.None } }));
        Assert.True(Sur.Fit(system, new SurOptions { Fit = fit }).ResidualModel.Diagnostics.Repaired);
    }

    [Fact]
    public void Names_must_be_distinct_and_known()
    {
        SurEquation one = Equation("one", Y, X);
        Assert.Contains("named 'one'", Refusal([one, one]));
        Assert.Contains("'two'", Refusal([one], new SurOptions { StandardErrorsFor = ["two"] }));
        Assert.Contains("named 'intercept'", Refusal([new SurEquation("one", Y, new Panel(X, ["intercept"]))]));
    }

    [Fact]
    public void Options_that_make_no_sense_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new SurOptions { Fit = new() { LatentFactors = 1 } });
        Assert.Throws<ArgumentException>(() => new SurOptions { Fit = new() { HalfLife = 60 } });
        Assert.Throws<ArgumentOutOfRangeException>(() => new SurOptions { Tolerance = double.NaN });
        Assert.Contains("at least one equation", Refusal([]));
        Assert.Contains(
            "nothing to estimate", Refusal([Equation("one", Y)], new() { Fit = new() { Intercept = false } }));
        Assert.Contains(
            "memory budget",
            Refusal([Equation("one", Y, X)], new() { Solver = SurSolver.Dense, Fit = new() { MemoryBudget = 8 } }));
    }

    [Fact]
    public void A_cancelled_fit_stops() => Assert.ThrowsAny<OperationCanceledException>(
        () => Sur.Fit([Equation("one", Y, X)], null, new CancellationToken(canceled: true)));

    private static string Refusal(SurEquation[] system, SurOptions? options = null) =>
        Assert.Throws<ArgumentException>(() => Sur.Fit(system, options)).Message;
}
