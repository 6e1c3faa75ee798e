using System.Text;

namespace FactorCov.Data.Tests;

/// <summary>Damaged text must be read or refused in words: never another exception, and never a hang.</summary>
public sealed class MutationTests : FileTest
{
    private static readonly byte[][] Pieces =
    [
        .. ("\" , ; \t \n \r \r\n . - e % ( ) _ : # ' ('a',' 0 1e999 99999999999999999999 NA Date Close Ticker PRC "
            + "year month Total 2024-01-31 20240131 45293 09:30 +99:99 sep=; ,,, \n\n \0 \uFEFF 日期").Split(' ')
            .Append(" ").Select(Encoding.UTF8.GetBytes),
        [0xFF], [0xE4],
    ];

    [Fact]
    public Task Tables_are_read_or_refused()
    {
        Quotes quotes = new(1, assets: 2, days: 24, missing: 0.1);
        string[] formats = ["CSV", "quoted", "German", "spaces"];
        return Mutate(
            [.. from layout in Forms.Layouts.Values from format in formats
                select Forms.Formats[format](layout(quotes))!],
            path => MarketData.FromPrices(path));
    }

    [Fact]
    public Task Weights_are_read_or_refused() => Mutate(
        [
            .. Directory.GetFiles(CaseTests.Cases, "weights.csv", SearchOption.AllDirectories).Order()
                .Select(File.ReadAllBytes),
            Utf8("A,0.5\nB,25%\nTotal,0.75"), Utf8("Symbol;Qty;Price\nA;3;1,5\nB;4;2"),
        ],
        path => WeightsFile.Read(path));

    [Fact]
    public Task Regressions_are_read_or_refused() => Mutate(
        [Utf8("firm,year,y,x\nA,2020,1,2\nA,2021,2,3\nB,2020,1.5,\nB,2021,3,")],
        path => RegressionFile.Read(path, "firm", "year", "y", ["x"]),
        count: 300);

    private static byte[] Damage(byte[] bytes, Random random)
    {
        // Most decisions are taken at the top of a file.
        int at = random.Next(1 + (random.Next(3) > 0 ? Math.Min(bytes.Length, 150) : bytes.Length));
        int end = Math.Min(bytes.Length, at + random.Next(random.Next(4) == 0 ? 120 : 4));
        return random.Next(12) switch
        {
            0 => bytes[..at],
            1 => bytes[end..],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 or 4 => [.. bytes[..at], .. bytes[end..]],
            _ => [.. bytes[..at], .. Pieces[random.Next(Pieces.Length)], .. bytes[end..]],
        };
    }

    private Task Mutate(byte[][] seeds, Func<string, object> read, int count = 2000) => Task.Run(() =>
    {
        Random random = new(Reading.Seed);
        int refused = 0;
        for (int trial = 0; trial < count; trial++)
        {
            byte[] bytes = seeds[trial % seeds.Length];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                bytes = Damage(bytes, random);
            }

            Exception? error = Record.Exception(() => read(Write(bytes, "mutant.csv")));
            refused += error is null ? 0 : 1;
            Assert.True(
                error is null or DataFileException,
                $"Trial {trial}: {error}\n{Encoding.UTF8.GetString(bytes.AsSpan(0, Math.Min(bytes.Length, 400)))}");
        }

        Assert.InRange(refused, count / 20, count - (count / 50));
    }).WaitAsync(TimeSpan.FromMinutes(5));
}
