namespace FactorCov.Cli.Tests;

/// <summary>A long table of firms whose errors correlate. The last firm has no capital.</summary>
internal static class SampleFirms
{
    public static string Table(params string[] firms)
    {
        Random random = new(1);
        double[] shocks = [.. Enumerable.Range(0, 40).Select(_ => random.NextDouble())];
        IEnumerable<string> rows =
            from firm in firms
            from year in Enumerable.Range(0, shocks.Length)
            let value = random.NextDouble()
            let capital = firm == firms[^1] ? (double?)null : random.NextDouble()
            let invest = value + (capital ?? 0) + shocks[year] + (0.5 * random.NextDouble())
            select Invariant($"\"{firm}\",{1980 + year},{invest},{value},{capital}");
        return $"firm,year,invest,value,capital\n{string.Join('\n', rows)}\n";
    }
}
