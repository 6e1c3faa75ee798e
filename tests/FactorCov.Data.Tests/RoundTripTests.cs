namespace FactorCov.Data.Tests;

public sealed class RoundTripTests : FileTest
{
    public static TheoryData<string> Layouts => [.. Forms.Layouts.Keys];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_random_panel_comes_back_from_every_format(string layout)
    {
        Random random = new(Reading.Seed);
        for (int draw = 0; draw < 3; draw++)
        {
            Quotes quotes =
                new(random.Next(), assets: random.Next(2, 16), days: random.Next(60, 80), missing: 0.05 * draw);
            string[][] grid = Forms.Layouts[layout](quotes);
            foreach ((string format, Func<string[][], byte[]?> save) in Forms.Formats)
            {
                if (save(grid) is { } bytes)
                {
                    Reading reading = Reading.Of(Write(random.Next(4) == 0 ? Gzipped(bytes) : bytes));
                    quotes.AssertCloses(reading.Table, $"{format}, draw {draw}");
                    Assert.Equal(quotes.Names, reading.Table.Names);
                    Assert.Empty(reading.Warnings);
                }
            }
        }
    }

    [Fact]
    public void A_random_panel_comes_back_from_a_folder_of_mixed_formats()
    {
        Quotes quotes = new(Reading.Seed, Forms.Formats.Count, days: 90, missing: 0.1);
        foreach ((int asset, Func<string[][], byte[]?> save) in Forms.Formats.Values.Index())
        {
            string[][] rows = [.. quotes.Days.Where(day => quotes.Has(asset, day))
                .Select(day =>
                    (string[])[quotes.Date(day), .. "ohlcv".Select(field => quotes.Cell(asset, day, field))])];
            Write(save([["t", "o", "h", "l", "c", "v"], .. rows])!, $"{quotes.Names[asset]}.csv");
        }

        quotes.AssertCloses(Reading.Of(Folder).Table);
    }
}
