using System.Text.Json;
using System.Xml.Linq;

namespace FactorCov.Cli.Tests;

public sealed class SimulateTests : ToolTest
{
    private const string Line = "simulate --assets 10,50 --days 40 --seed 7";

    [Fact]
    public void Json_holds_what_the_library_measures_on_any_number_of_threads()
    {
        IReadOnlyList<StudyRow> expected = SimulationStudy.Run(
            new() { Assets = [10, 50], Days = 40, Draws = 4, Seed = 7, Fit = new() { Rule = ThresholdRule.Soft } });

        Outcome outcome = Succeed($"{Line} --draws 4 --rule soft --json --threads 3");

        Assert.Equal(
            expected.Select(row => (row.Assets, (string?)row.Estimator, row.SigmaNorm.Mean, row.InverseNorm?.Mean)),
            outcome.Json.GetProperty("rows").EnumerateArray().Select(row => (
                row.GetProperty("assets").GetInt32(),
                row.GetProperty("estimator").GetString(),
                row.GetProperty("sigmaNorm").GetDouble(),
                row.GetProperty("inverseNorm").Deserialize<double?>())));
        Assert.Equal(outcome.Output, Succeed($"{Line} --draws 4 --rule soft --json --threads 1").Output);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_folder_gets_a_table_and_three_figures(int draws)
    {
        Assert.Contains("singular", Succeed($"{Line} --draws {draws} --out new/study").Output);
        string[] lines = File.ReadAllLines("new/study/simulation.csv");
        Assert.Equal(9, lines.Length);
        Assert.StartsWith("assets,estimator,sigmaNorm,", lines[0]);
        Assert.Matches("^50,sample,.*,,,0$", lines[^1]);
        Assert.Equal(4, Directory.GetFiles("new/study").Length);
        Assert.All(["sigma-norm", "max-norm", "inverse-norm"], name =>
        {
            XDocument figure = XDocument.Load($"new/study/{name}.svg");
            Assert.Contains("factorcov", figure.Root!.Value);
            Assert.Equal(draws > 1, figure.Root.Value.Contains("Standard deviation", StringComparison.Ordinal));
            Assert.DoesNotContain("NaN", figure.ToString());
            Assert.DoesNotContain("exception", figure.ToString(), StringComparison.OrdinalIgnoreCase);
        });
    }

    [Theory]
    [InlineData("--assets 20,x", "--assets takes whole numbers")]
    [InlineData("--assets 1", "--assets must be from 2")]
    [InlineData("--assets 20,20", "--assets must be distinct")]
    [InlineData("--draws 0", "--draws must be")]
    [InlineData("--days 3", "--days must be")]
    [InlineData("--out returns.csv", "the name of a folder")]
    [InlineData("--assets 5 --latent 9", "latent")]
    public void Bad_flags_are_refused(string flags, string reason) =>
        Assert.Contains(reason, Fail($"simulate {flags}"));
}
