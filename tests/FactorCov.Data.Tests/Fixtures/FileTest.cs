using System.IO.Compression;
using System.Text;

namespace FactorCov.Data.Tests;

/// <summary>A scratch folder, and the clean file that every other form must equal.</summary>
public abstract class FileTest : IDisposable
{
    protected const string CleanPrices = """
        Date,AAA,BBB
        2024-01-29,1000,20
        2024-01-30,1250,20.5
        2024-01-31,1125.5,19.25
        2024-02-01,1200,21

        """;

    protected const string CleanReturns = """
        Date,AAA,BBB
        2024-01-30,0.011,-0.02
        2024-01-31,-0.007,0.013
        2024-02-01,0.004,0.009

        """;

    private int _files;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("factorcov-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static void AssertCleanPrices(MarketData data) => AssertPanel(
        data.Returns,
        [(1250.0 / 1000) - 1, (1125.5 / 1250) - 1, (1200 / 1125.5) - 1],
        [(20.5 / 20) - 1, (19.25 / 20.5) - 1, (21 / 19.25) - 1]);

    protected static void AssertCleanReturns(MarketData data) =>
        AssertPanel(data.Returns, [0.011, -0.007, 0.004], [-0.02, 0.013, 0.009]);

    protected static void AssertRefused(Func<object> read, params string[] parts)
    {
        string message = Assert.Throws<DataFileException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    protected static void AssertSays(IEnumerable<string> lines, params string[] parts) =>
        Assert.Contains(lines, line => parts.All(part => line.Contains(part, StringComparison.Ordinal)));

    protected static void AssertClose(double[] expected, ReadOnlySpan<double> actual) => Assert.Equal(
        expected, actual.ToArray(), (a, b) => Math.Abs(a - b) <= 1e-14 || (double.IsNaN(a) && double.IsNaN(b)));

    protected static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    protected static byte[] Gzipped(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream gzip = new(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    protected string Write(string text, string? name = null) => Write(Utf8(text), name);

    protected string Write(byte[] bytes, string? name = null)
    {
        string path = Path.Combine(Folder, name ?? $"file{++_files}.csv");
        File.WriteAllBytes(path, bytes);
        return path;
    }

    protected MarketData Prices(string text, string? factors = null) =>
        MarketData.FromPrices(Write(text), factors is null ? null : Write(factors));

    protected MarketData Returns(string text, string? factors = null) =>
        MarketData.FromReturns(Write(text), factors is null ? null : Write(factors));

    private static void AssertPanel(Panel panel, double[] first, double[] second)
    {
        Assert.Equal(["AAA", "BBB"], panel.Names);
        Assert.Equal([new(2024, 1, 30), new(2024, 1, 31), new DateTime(2024, 2, 1)], panel.Dates);
        Assert.Equal(first, panel.Series(0).ToArray());
        Assert.Equal(second, panel.Series(1).ToArray());
    }
}
