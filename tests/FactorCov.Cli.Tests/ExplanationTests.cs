using System.Text.Json;

namespace FactorCov.Cli.Tests;

public sealed class ExplanationTests : ModelTest
{
    private const string Risk = "risk model.fcov --weights weights.csv";
    private const string Stress = "stress model.fcov --weights weights.csv";

    [Fact]
    public void Named_rows_and_the_remainder_sum_to_the_volatility()
    {
        Outcome risk = Succeed($"{Risk} --exposures exposures.csv --json");

        Dictionary<string, JsonElement> named =
            risk.Json.GetProperty("named").EnumerateObject().ToDictionary(row => row.Name, row => row.Value);
        double sum = named.Values.Sum(row => row.GetProperty("contribution").GetDouble());
        Assert.Equal(["sector=Banks", "sector=Energy", "sector=Technology", "size"], named.Keys);
        Assert.Equal(0.3, named["sector=Technology"].GetProperty("exposure").GetDouble(), 1e-15);
        Assert.Equal(risk.Number("volatility"), sum + risk.Number("unnamedContribution"), 1e-15);
        Assert.Equal(
            risk.Json.GetProperty("contributions").GetProperty("A0007").GetDouble(),
            risk.Json.GetProperty("contributionsByLabel").GetProperty("sector=Energy").GetDouble());
    }

    [Fact]
    public void A_held_asset_with_no_label_is_warned_of_everywhere()
    {
        File.WriteAllText("exposures.csv", "asset,sector\nA0007,Energy\nA0002,Banks\n");

        Outcome risk = Succeed($"{Risk} --exposures exposures.csv --json");
        Succeed("report model.fcov --weights weights.csv --exposures exposures.csv --out page.html");

        Assert.Contains("28 assets have no 'sector'", risk.Errors);
        Assert.Contains("'A0011'", risk.Json.GetProperty("warnings")[0].GetString());
        JsonElement unlabelled = risk.Json.GetProperty("named").GetProperty("sector=(none)");
        Assert.Equal(-0.2, unlabelled.GetProperty("exposure").GetDouble());
        Assert.Matches("(?s)Warnings about what is held.*A0011.*The model", File.ReadAllText("page.html"));
    }

    [Fact]
    public void Only_the_warnings_about_held_assets_are_repeated()
    {
        FitWithCash();

        File.WriteAllText("weights.csv", "stock,1\n");
        Assert.Empty(Succeed($"{Risk} --json").Json.GetProperty("warnings").EnumerateArray());
        File.WriteAllText("weights.csv", "stock,1\ncash,1\n");
        Assert.Contains("'cash' is constant", Succeed(Risk).Errors);
    }

    [Fact]
    public void The_report_opens_with_value_at_risk_and_money_reads_as_money()
    {
        File.WriteAllText("weights.csv", "A0001,100000000.1\nA0002,0.2\nA0003,-100000000.3\n");

        Succeed("report model.fcov --weights weights.csv --level 0.975 --horizon 10 --student-t 4 --out page.html");

        Assert.Matches(
            @"(?s)</header>\s*<div class=""headlines""><div><h2>Value at risk</h2><b>[\d,]+</b><p>97.5%, 10 periods, "
            + @"Student-t\(4\).*200,000,001</b><p>net 0,.*Where it comes from.*The model",
            File.ReadAllText("page.html"));
    }

    [Fact]
    public void A_stress_shows_both_meanings_unless_one_is_named()
    {
        JsonElement both = Succeed($"{Stress} --shock A0007=-30% --json").Json;

        Assert.Equal(0.7 * -0.3, both.GetProperty("isolated").GetProperty("profit").GetDouble(), 1e-15);
        Assert.Equal(-0.3, both.GetProperty("correlated").GetProperty("moves").GetProperty("A0007").GetDouble(), 1e-15);
        Assert.DoesNotContain("correlated", Succeed($"{Stress} --shock asset:A0007=-0.3 --kind isolated").Output);
        Assert.Contains("write Market=-5%", Succeed($"{Stress} --shock Market=-5").Errors);
    }

    [Fact]
    public void A_replay_gives_the_change_in_price()
    {
        Panel returns = SampleFiles.Market.Returns;
        double Move(int asset) => ((1 + returns[1, asset]) * (1 + returns[2, asset])) - 1;

        JsonElement replay = Succeed($"{Stress} --prices prices.csv --from 2022-01-04 --to 2022-01-05 --json")
            .Json.GetProperty("replay");

        Assert.Equal(
            (0.7 * Move(7)) + (0.5 * Move(2)) - (0.2 * Move(11)), replay.GetProperty("profit").GetDouble(), 1e-14);
        Assert.Contains("missing for 3 held assets", Succeed($"{Stress} --returns factors.csv --to 2022-01-05").Errors);
    }

    [Theory]
    [InlineData(Stress, "Give --shock")]
    [InlineData($"{Stress} --shock Market", "such as Market=-5%")]
    [InlineData($"{Stress} --shock Market=%", "such as Market=-5%")]
    [InlineData($"{Stress} --shock market=-5%", "The factors are Market")]
    [InlineData($"{Stress} --shock sector=Energy=-5%", "needs --exposures")]
    [InlineData($"{Stress} --shock Market=-5% --from 2022-03-01", "--prices")]
    [InlineData($"{Risk} --exposures B.csv", "Name the assets alike")]
    [InlineData($"{Risk} --exposures exposures.csv --exposure-columns country", "no column 'country'")]
    [InlineData("risk model.fcov --weights - --exposures -", "Only one")]
    [InlineData("report model.fcov --out page.html --horizon 10", "--horizon needs --weights")]
    [InlineData("sample --out .", "replaces nothing")]
    public void A_request_that_cannot_be_met_says_why(string line, string message) =>
        Assert.Contains(message, Fail(line));
}
