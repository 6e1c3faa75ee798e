namespace FactorCov.Cli.Tests;

public sealed class FitTests : ToolTest
{
    private const string Fit = "fit --returns returns.csv --factors factors.csv --out m.fcov";

    public static TheoryData<string, FitOptions> Options => new()
    {
        { "", new() },
        { "--latent 2 --latent-basis covariance", new() { LatentFactors = 2, LatentBasis = LatentBasis.Covariance } },
        { "--latent 0 --no-intercept", new() { LatentFactors = 0, Intercept = false } },
        { "--half-life 90.5", new() { HalfLife = 90.5 } },
        { "--rule scad --constant 0.5", new() { Rule = ThresholdRule.Scad, Constant = 0.5 } },
        { "--scale correlation --omega 0.1", new() { Scale = ThresholdScale.Correlation, Omega = 0.1 } },
        { "--constant cv --latent auto --threads 1", new() { CrossValidate = true } },
        { "--forecast 21 --floor 0.9", new() { ForecastHorizon = 21, EigenvalueFloor = 0.9 } },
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
    [InlineData("--forecast 0", "--forecast takes a whole number")]
    [InlineData("--forecast 5 --half-life 60", "--half-life is an option of the average model")]
    [InlineData("--forecast 5 --rule soft", "--rule is an option of the average model")]
    [InlineData("--forecast 5 --constant cv", "--constant is an option of the average model")]
    [InlineData("--forecast 5 --latent 2", "--latent is an option of the average model")]
    [InlineData("--exposures exposures.csv", "Only a forecast takes --exposures")]
    [InlineData("--links weights.csv", "Only a forecast takes --links")]
    public void A_bad_flag_is_refused_by_name_and_the_old_model_stays(string flags, string message)
    {
        File.WriteAllText("m.fcov", "old");

        Assert.Contains(message, Fail($"{Fit} {flags}"));
        Assert.Equal("old", File.ReadAllText("m.fcov"));
    }

    [Theory]
    [InlineData("asset,parent,weight\nA0001,A0002,0.6\nA0001,A0003,0.4\n")]
    [InlineData("A0001,A0002,0.6\nA0001,A0003,0.4\n")]
    [InlineData("parent;asset;weight\nA0002;A0001;60%\nA0003;A0001;40%\n")]
    public void Files_of_links_and_exposures_give_the_forecast_that_the_library_fits(string links)
    {
        File.WriteAllText("links.csv", links);
        FactorModel expected = FactorModel.Fit(SampleFiles.Market.Returns, SampleFiles.Market.Factors, new()
        {
            ForecastHorizon = 1,
            Exposures = Data.ExposuresFile.Read("exposures.csv"),
            Links = new(new AssetLink("A0001", "A0002", 0.6), new AssetLink("A0001", "A0003", 0.4)),
        });

        Succeed($"{Fit} --forecast 1 --links links.csv --exposures exposures.csv");

        Close.To(expected.AssetVariances.ToArray(), FactorModel.Load("m.fcov").AssetVariances.ToArray(), 1e-12);
    }

    [Fact]
    public void A_column_of_spreads_declares_their_volatility()
    {
        File.WriteAllText("links.csv", "asset,parent,weight,spread\nA0001,A0002,1,0.1%\nA0003,A0004,1,\n");

        Succeed($"{Fit} --forecast 1 --links links.csv");

        FactorModel model = FactorModel.Load("m.fcov");
        Close.To(0.001, Math.Sqrt(model.Variance([1, 2], [1, -1])), 1e-4);
        Close.AtLeast(0.01, Math.Sqrt(model.Variance([3, 4], [1, -1])));
    }

    [Theory]
    [InlineData("A0001,A0002,1\nA0002,A0001,1\n", "cycle")]
    [InlineData("A0001,A0002,1\nA0001,A0002,1\n", "A0002")]
    [InlineData("A0001,IBM,1\n", "'IBM'")]
    [InlineData("A0001,A0002,1\nA0001,A0003,some\n", "'some'")]
    public void A_bad_link_is_refused_by_name(string links, string message)
    {
        File.WriteAllText("links.csv", links);

        Assert.Contains(message, Fail($"{Fit} --forecast 1 --links links.csv"));
    }

    [Fact]
    public void Assets_without_enough_history_are_all_named_in_two_lines()
    {
        File.WriteAllText("gaps.csv", SampleFiles.Table(["full", "none1", "none2", "late"], (day, asset) =>
            asset == 0 || (asset == 3 && day >= 460) ? SampleFiles.Market.Returns[day, asset] : double.NaN));

        Outcome outcome = Succeed("fit --returns gaps.csv --min-history 101 --out m.fcov --json");

        Assert.Equal(1, outcome.Number("assets"));
        Assert.Contains("warning: Left out 2 assets with no returns: 'none1', 'none2'.", outcome.Errors);
        Assert.Contains("--min-history: 'late' (100).", outcome.Errors);
        Assert.Equal(2, outcome.Json.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public void The_flags_for_layout_and_format_reach_the_reader()
    {
        IEnumerable<string> rows = Enumerable.Range(1, 12).SelectMany(day => "éz".Select(
            name => Invariant($"{day:D2}/03/2024;{name};9;{(day * name % 7) + 1},{day * 37 % 900:D3}")));
        File.WriteAllLines("long.csv", ["when;who;other;gain", .. rows], System.Text.Encoding.Latin1);

        Outcome outcome = Succeed("fit --returns long.csv --out m.fcov --json --date-column when --asset-column who "
            + "--column gain --date-order dmy --decimal-mark comma --encoding latin1 --returns-unit percent "
            + "--from 2024-03-02 --to 20240311 --section 1");

        FactorModel model = FactorModel.Load("m.fcov");
        Assert.Equal("2024-03-02", outcome.Json.GetProperty("firstDate").GetString());
        Assert.Equal(10, outcome.Number("observations"));
        Assert.InRange(model.AssetVariances[model.IndexOf("é")], 1e-4, 1e-3);
    }

    [Theory]
    [InlineData("returns.csv", "an input")]
    [InlineData("./data/../factors.csv", "an input")]
    [InlineData("absent/m.fcov", "folder does not exist")]
    [InlineData(".", "is a folder")]
    public void A_bad_destination_is_refused_before_the_data_is_read(string path, string message)
    {
        Outcome outcome = Run("fit --returns returns.csv --factors factors.csv --out", path);

        Assert.Equal(1, outcome.Code);
        Assert.StartsWith("error: Cannot write", outcome.Errors);
        Assert.Contains(message, outcome.Errors);
    }

    [MarketDataFact]
    public void The_warnings_on_uncleaned_prices_name_what_is_wrong()
    {
        string prices = TestEnvironment.MarketFile("sp500_2010_2011_uncleaned_prices.csv.gz");

        string errors = Succeed("fit --out m.fcov --prices", prices).Errors;

        Assert.All(
            ["'TT' has jumps", "'ABBV'", "'ZTS'", "'BF-B' and 'BF.B'", "'BRK-B' and 'BRK.B'", "'GOOG' and 'GOOGL'"],
            text => Assert.Contains(text, errors));
    }
}
