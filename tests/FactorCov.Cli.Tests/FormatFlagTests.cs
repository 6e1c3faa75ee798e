namespace FactorCov.Cli.Tests;

public sealed class FormatFlagTests : ModelTest
{
    [Fact]
    public void The_column_of_weights_is_noted_and_can_be_chosen()
    {
        string[] rows = File.ReadAllLines("weights.csv")[1..];
        File.WriteAllLines("book.csv", ["Symbol,Weight (%),Target", .. rows.Select(row => row.Replace(",", ",1,"))]);

        Outcome chosen = Succeed("risk model.fcov --weights book.csv --weight-column target --json");

        Assert.Contains(
            "note: book.csv: weights are from column 'Weight (%)', in percent",
            Succeed("risk model.fcov --weights book.csv").Errors);
        Assert.Equal(Succeed("risk model.fcov --weights weights.csv --json").Output, chosen.Output);
    }

    [Fact]
    public void The_time_zone_moves_midnights_to_their_day()
    {
        File.WriteAllText("east.csv", "Date,A\n2024-01-28T15:00Z,1\n2024-01-29T15:00Z,2\n2024-01-30T15:00Z,");

        Assert.Contains(
            "2024-01-29 to 2024-01-31",
            Fail("fit --prices east.csv --time-zone +09:00 --from 2025-01-01 --out x.fcov"));
    }

    [Fact]
    public void A_list_of_choices_is_indented()
    {
        string message = Fail("export model.fcov nothing");

        Assert.Contains("covariance", message);
        Assert.DoesNotContain("\\u0009", message);
    }
}
