namespace FactorCov.Cli.Tests;

public sealed class FitTests : ToolTest
{
    private const string Fit = "fit --returns returns.csv --factors factors.csv --out m.fcov";

    public static TheoryData<string, FitOptions> Options => new()
    {
        { "", new() },
        { "--latent 2 --latent-basis covariance", new() { LatentFactors = 2, LatentBasis = LatentBasis.Covariance } },
        { "--latent 0 --no-intercept --half-life 90.5", new() { LatentFactors = 0, Intercept = false, HalfLife = 90.5 } },
        { "--rule scad --constant 0.5", new() { Rule = ThresholdRule.Scad, Constant = 0.5 } },
        { "--scale correlation --omega 0.1", new() { Scale = ThresholdScale.Correlation, Omega = 0.1 } },
        { "--constant cv --latent auto --threads 1", new() { CrossValidate = true } },
        { "--repair raise --floor 0.9", new() { Repair = RepairMethod.Raise, EigenvalueFloor = 0.9 } },
    };

    [Theory]
    [MemberData(nameof(Options))]
    public void Flags_give_the_model_that_the_library_fits(string flags, FitOptions options)
    {
        FactorModel expected = FactorModel.Fit(SampleFiles.Market.Returns, SampleFiles.Market.Factors, options);
        double[] ones = [.. expected.Assets.Select(_ => 1.0)];

        Outcome outcome = Succeed($"{Fit} --json {flags}");

        Assert.Equal(expected.Diagnostics.Omega, outcome.Number("omega"));
        Assert.Equal(expected.Diagnostics.KeptPairs, outcome.Number("keptPairs"));
        Assert.Equal(expected.LatentFactors, outcome.Number("latentFactors"));
        Assert.Equal(expected.Diagnostics.Repaired, outcome.Json.GetProperty("repaired").GetBoolean());
        Assert.Equal(expected.Variance(ones), FactorModel.Load("m.fcov").Variance(ones), 1e-14);
    }

    [Theory]
    [InlineData("--omega 0.1 --constant 1", "--omega and --constant")]
    [InlineData("--omega 0.1 --constant cv", "--omega and --constant")]
    [InlineData("--backend managed --lapack x.so", "--lapack")]
    [InlineData("--backend mkl --lapack absent.so", "absent.so")]
    [InlineData("--half-life 0", "--half-life must be positive")]
    [InlineData("--omega 0,5", "--omega takes a number")]
    [InlineData("--omega NaN", "--omega takes a number")]
    [InlineData("--latent -1", "--latent must be 0 or more")]
    [InlineData("--latent 500", "See --latent")]
    [InlineData("--threads 0", "--threads must be")]
    [InlineData("--floor 1", "--floor must be")]
    [InlineData("--memory-budget -1", "--memory-budget takes")]
    [InlineData("--rule firm", "adaptive-lasso|hard|soft|scad")]
    [InlineData("--from 01/02/2022", "2024-01-31")]
    [InlineData("--prices prices.csv", "exactly one of --returns and --prices")]
    [InlineData("--column --json", "--column")]
    [InlineData("--colour red", "--colour")]
    public void A_bad_flag_is_refused_by_name_and_the_old_model_stays(string flags, string message)
    {
        File.WriteAllText("m.fcov", "old");

        Assert.Contains(message, Fail($"{Fit} {flags}"));
        Assert.Equal("old", File.ReadAllText("m.fcov"));
    }
}
