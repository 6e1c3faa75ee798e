using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

public sealed class ReportTests : ModelTest
{
    [Fact]
    public void The_page_has_every_part_and_refers_to_nothing_outside()
    {
        string page = Report("--weights weights.csv");

        Assert.All(
            ["Variance explained", "Risk by factor", "Risk by asset", "Strongest pairs", "Largest clusters", "<svg"],
            part => Assert.Contains(part, page));
        Assert.DoesNotMatch(@"https?:|src=|href=|url\(|@import|NaN", page);
    }

    [Fact]
    public void The_page_repeats_the_warnings_about_the_files()
    {
        Panel returns = SampleFiles.Market.Returns;
        File.WriteAllText(
            "bad.csv", SampleFiles.Table(returns.Names, (day, i) => day == 9 && i == 4 ? -3 : returns[day, i]));

        Outcome fit = Succeed("fit --returns bad.csv --out model.fcov");

        Assert.Single(Regex.Matches(fit.Errors, "A0004.{1,6} has an impossible return"));
        Assert.Matches("A0004.{1,6} has an impossible return", Report(""));
    }

    [Fact]
    public void Variance_explained_is_the_mean_of_each_assets_own_split()
    {
        double[] expected = new double[Model.Factors.Count + 1], parts = new double[Model.Factors.Count];
        foreach (string asset in Model.Assets)
        {
            VarianceSplit split = Model.SplitVariance(Model.BindWeights([new(asset, 1)]), parts);
            foreach ((int source, double part) in parts.Append(split.Residual).Index())
            {
                expected[source] += 100 * part / split.Total / Model.Assets.Count;
            }
        }

        IEnumerable<double> shown = Regex.Matches(FactorCard.Render(Model), @">(-?[\d.]+)%<")
            .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));

        Assert.Equal(expected, shown, (x, y) => Math.Abs(x - y) <= 0.05);
    }

    [Theory]
    [InlineData(0.15)]
    [InlineData(0)]
    public void The_order_finds_the_hidden_sectors(double omega)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(100, 1000);
        double[] truth = new double[100 * 100];
        market.CopyResidualCovarianceTo(truth);
        FitOptions options = new() { LatentFactors = 0, Omega = omega };

        Clustering clustering = new(new ResidualGraph(FactorModel.Fit(market.Returns, market.Factors, options)));

        Assert.Equal(10, clustering.Clusters.Count);
        Assert.Equal(Enumerable.Range(0, 100), clustering.Order.Order());
        Assert.All(clustering.Order.Chunk(10), run => Assert.All(run, i => Assert.True(truth[(run[0] * 100) + i] > 0)));
    }

    [Fact]
    public void One_asset_with_no_factors_and_no_pairs_has_a_page()
    {
        FitNames("only");

        string page = Report("");

        Assert.Contains("No pair of assets was kept", page);
        Assert.Contains("100.0%", page);
    }

    [Fact]
    public void Cash_is_warned_of_and_gives_no_NaN()
    {
        FitWithCash();
        File.WriteAllText("weights.csv", "cash,1\n");

        string page = Report("--weights weights.csv");

        Assert.Contains("is constant", page);
        Assert.DoesNotContain("NaN", page);
    }

    [MarketDataFact]
    public void The_page_stays_small_with_thousands_of_assets_and_many_pairs()
    {
        string prices = TestEnvironment.MarketFile("us_2012_2014_prices.csv.gz");
        Outcome fit = Succeed("fit --latent 0 --constant 2.5 --repair none --json --out model.fcov --prices", prices);

        Assert.True(fit.Number("keptPairs") > 100_000);
        Assert.InRange(Report("").Length, 10_000, 1_000_000);
    }

    private static string Report(string flags)
    {
        Succeed($"report model.fcov --out page.html {flags}");
        return File.ReadAllText("page.html");
    }
}
