using System.Text.Json;

namespace FactorCov.Cli.Tests;

public sealed class SurTests : ToolTest
{
    private const string Line =
        "sur firms.csv --equation firm --time year --response invest --regressors value,capital";

    public static TheoryData<string, SurOptions> Options => new()
    {
        { "", new() },
        { "--no-intercept --omega 0", new() { Fit = new() { Intercept = false, Omega = 0 } } },
        { "--iterate --tolerance 1e-4 --latent 0", new() { MaxIterations = 200, Tolerance = 1e-4 } },
        {
            "--solver iterative --errors-for Alder,Cedar",
            new() { Solver = SurSolver.Iterative, StandardErrorsFor = ["Alder", "Cedar"] }
        },
    };

    [Theory]
    [MemberData(nameof(Options))]
    public void Json_holds_what_the_library_fits(string flags, SurOptions options)
    {
        SurResult expected = Sur.Fit(
            Data.RegressionFile.Read("firms.csv", "firm", "year", "invest", ["value", "capital"])
                .Select(firm => new SurEquation(firm.Name, firm.Response, firm.Regressors)),
            options);

        Outcome outcome = Succeed($"{Line} --json {flags}");

        Assert.Equal(expected.Iterations, outcome.Number("iterations"));
        Assert.Equal(
            expected.Coefficients.Select(
                row => ((string?)row.Equation, (string?)row.Term, row.Estimate, row.StandardError)),
            outcome.Json.GetProperty("coefficients").EnumerateArray().Select(row => (
                row.GetProperty("equation").GetString(),
                row.GetProperty("term").GetString(),
                row.GetProperty("estimate").GetDouble(),
                row.GetProperty("standardError").Deserialize<double?>())));
        Assert.DoesNotContain(expected.Coefficients, row => row is { Equation: "Cedar", Term: "capital" });
    }

    [Fact]
    public void The_residual_covariance_is_the_same_in_csv_and_json()
    {
        JsonElement json = Succeed($"{Line} --omega 0 --json --out s.csv").Json;
        string[] lines = File.ReadAllLines("s.csv");
        JsonElement[] pairs = [.. json.GetProperty("residualCovariances").EnumerateArray()];
        Assert.Equal("equation,Alder,\"Birch, Inc.\",Cedar", lines[0]);
        Assert.Equal(
            $"Alder,{json.GetProperty("residualVariances").GetProperty("Alder")},"
            + $"{pairs[0].GetProperty("covariance")},{pairs[1].GetProperty("covariance")}",
            lines[1]);
    }

    [Fact]
    public void What_was_left_undone_is_said()
    {
        Outcome outcome =
            Succeed($"{Line} --omega 0 --solver iterative --max-iterations 2 --errors-for", "Birch, Inc.");
        Assert.Contains("not computed for 2 equations", outcome.Errors);
        Assert.Contains("Not converged after 2 iterations", outcome.Errors);
        Assert.Contains("2, not converged", outcome.Output);
    }

    [Theory]
    [InlineData("--latent 2", "no latent factors")]
    [InlineData("--half-life 5", "half-life")]
    [InlineData("--min-history 5", "do not apply")]
    [InlineData("--tolerance 0.1", "Add --iterate")]
    [InlineData("--max-iterations 0", "--max-iterations must be")]
    [InlineData("--errors-for Elm", "'Elm'")]
    [InlineData("--out firms.csv", "an input")]
    public void Bad_flags_are_refused(string flags, string reason) => Assert.Contains(reason, Fail($"{Line} {flags}"));

    [Fact]
    public void An_equation_that_lacks_a_time_is_named()
    {
        File.WriteAllLines("firms.csv", File.ReadAllLines("firms.csv")[..^1]);
        Assert.Contains("'Cedar' lacks times", Fail(Line));
    }
}
