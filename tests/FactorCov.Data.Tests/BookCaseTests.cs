namespace FactorCov.Data.Tests;

/// <summary>
/// Each folder of Books has made-up exports, and clean.csv with the same data. Its first word says what they hold.
/// </summary>
public sealed class BookCaseTests
{
    private static readonly string Books = Path.Combine(Path.GetDirectoryName(CaseTests.Cases)!, "Books");

    public static TheoryData<string> Inputs =>
    [
        .. Directory.GetDirectories(Books).SelectMany(Directory.GetFileSystemEntries)
            .Where(path => Path.GetFileName(path) != "clean.csv").Select(path => Path.GetRelativePath(Books, path)),
    ];

    [Theory]
    [MemberData(nameof(Inputs))]
    public void Each_gives_the_clean_result(string input)
    {
        string clean = Path.Combine(Books, Path.GetDirectoryName(input)!, "clean.csv");
        string kind = input.Split('-')[0];

        Assert.Equal(Read(kind, clean), Read(kind, Path.Combine(Books, input)), (a, b) =>
            a.Key == b.Key && Math.Abs(a.Value - b.Value) <= (kind == "prices" ? 1e-6 : 1e-9));
    }

    private static KeyValuePair<string, double>[] Read(string kind, string path) => kind switch
    {
        "weights" => [.. WeightsFile.Read(path)],
        "alpha" => [.. WeightsFile.ReadAlphas(path)],
        "bounds" => [.. BoundsFile.Read(path).Select(row => KeyValuePair.Create($"{row}", 0.0))],
        "exposures" => Cells(ExposuresFile.Read(path)),
        "prices" => Cells(MarketData.FromPrices(path).Returns),
        _ => Cells(MarketData.FromPrices(Path.Combine(Books, "prices-compustat", "clean.csv"), path).Factors!),
    };

    private static KeyValuePair<string, double>[] Cells(Exposures table) =>
    [
        .. from asset in table.Assets
           from name in table.Names
           select KeyValuePair.Create($"{asset} {name}", table.ValueOf(asset, table.IndexOf(name))),
    ];

    private static KeyValuePair<string, double>[] Cells(Panel panel) =>
    [
        .. from series in Enumerable.Range(0, panel.Count)
           from day in Enumerable.Range(0, panel.Days)
           select KeyValuePair.Create($"{series} {panel.Dates[day]:O}", panel[day, series]),
    ];
}
