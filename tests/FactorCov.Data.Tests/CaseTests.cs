namespace FactorCov.Data.Tests;

/// <summary>
/// Each folder of Cases has a made-up file as some vendor writes it, and clean.csv with the same data.
/// </summary>
public sealed class CaseTests
{
    public static string Cases { get; } =
        Path.Combine(TestEnvironment.Repository, "tests", "FactorCov.Data.Tests", "Cases");

    public static TheoryData<string> Folders =>
        [.. Directory.GetDirectories(Cases).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Folders))]
    public void Each_gives_the_clean_result(string folder)
    {
        string clean = In("clean.csv");
        string input = Directory.GetFiles(In("")).Single(path => Path.GetFileName(path) is not
            ("clean.csv" or "factors.csv" or "clean-factors.csv"));
        if (input == In("weights.csv"))
        {
            Assert.Equal(WeightsFile.Read(clean), WeightsFile.Read(input));
            return;
        }

        string? factors = File.Exists(In("factors.csv")) ? In("factors.csv") : null;
        (MarketData expected, MarketData actual) = Path.GetFileName(input) switch
        {
            "q.csv" => (MarketData.FromReturns(clean, In("clean-factors.csv")), MarketData.FromReturns(clean, input)),
            "returns.csv" => (MarketData.FromReturns(clean), MarketData.FromReturns(input)),
            _ => (MarketData.FromPrices(clean, factors), MarketData.FromPrices(input, factors)),
        };
        AssertSame(expected.Returns, actual.Returns);
        AssertSame(expected.Factors ?? expected.Returns, actual.Factors ?? actual.Returns);

        string In(string name) => Path.Combine(Cases, folder, name);
    }

    // A workbook has sixteen digits, so 80.82 may be its neighbour.
    private static void AssertSame(Panel expected, Panel actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        Assert.Equal(expected.Dates, actual.Dates);
        Assert.All(Enumerable.Range(0, expected.Count), series => Assert.Equal(
            expected.Series(series).ToArray(),
            actual.Series(series).ToArray(),
            (a, b) => Math.Abs(a - b) <= 1e-14 || (double.IsNaN(a) && double.IsNaN(b))));
    }
}
