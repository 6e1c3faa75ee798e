namespace FactorCov.Data.Tests;

/// <summary>Columns beside the prices, and what vendors write where they have none.</summary>
public sealed class AdjustmentTests : FileTest
{
    [Theory]
    [InlineData("cfacpr", "2,2,1,1")]
    [InlineData("adj_factor", "1,1,2,2")]
    [InlineData("Adjustment Factor", "0.5,0.5,1,1")]
    [InlineData("Adjustment Factor", "1,1,0.5,1")]
    [InlineData("Split Ratio", "1,1,2,1")]
    public void A_factor_takes_a_split_out_of_the_prices(string name, string factors)
    {
        string path = WriteBeside("100,102,51,51.51", name, factors);
        AssertClose([0.02, 0, 0.01], MarketData.FromPrices(path).Returns.Series(0));
        AssertClose([0.02, -0.5, 0.01], Ignoring(path, name));
    }

    [Fact]
    public void Adjusted_prices_are_not_adjusted_again() => AssertClose(
        [0.02, 0, 0.01], MarketData.FromPrices(WriteBeside("50,51,51,51.51", "cfacpr", "2,2,1,1")).Returns.Series(0));

    [Fact]
    public void A_factor_that_shows_no_direction_is_refused()
    {
        string path = WriteBeside("100,102,102,103.02", "Adjustment Factor", "0.99,0.99,1,1");
        AssertRefused(() => MarketData.FromPrices(path), "'cfacpr'", "FileFormat.IgnoreColumns");
        AssertClose([0.02, 0, 0.01], Ignoring(path, "Adjustment Factor"));
    }

    [Fact]
    public void Returns_that_deny_the_prices_draw_a_warning() => AssertSays(
        MarketData.FromPrices(WriteBeside("100,102,51,51.51", "ret", "0,0.02,0,0.01")).Warnings,
        "disagree with 'ret'",
        "A on 2024-01-31");

    [Fact]
    public void Datastream_s_fields_are_one_asset()
    {
        Panel returns = Prices("Code,A(RI),A(MV),B(MV),B(RI)\n2024-01-29,10,5,5,#N/A History\n2024-01-30,11,5,5,20"
            + "\n2024-01-31,11,6,6,21").Returns;
        Assert.Equal(["A", "B"], returns.Names);
        AssertClose([0.1, 0], returns.Series(0));
        AssertClose([double.NaN, 0.05], returns.Series(1));
    }

    [Fact]
    public async Task Unsigned_identifiers_keep_all_their_digits()
    {
        string path = Path.Combine(Folder, "long.parquet");
        await using (FileStream file = File.Create(path))
        {
            await Parquet.Serialization.ParquetSerializer.SerializeAsync(
                [new Quote("2024-01-29", ulong.MaxValue, 10), new Quote("2024-01-30", ulong.MaxValue, 11)], file);
        }

        Assert.Equal(["18446744073709551615"], MarketData.FromPrices(path).Returns.Names);
    }

    private static ReadOnlySpan<double> Ignoring(string path, string column) =>
        MarketData.Load(new() { PricesPath = path, Format = new() { IgnoreColumns = [column] } }).Returns.Series(0);

    private string WriteBeside(string prices, string name, string cells) => Write($"date,ticker,close,{name}\n"
        + string.Join('\n', "2024-01-29,2024-01-30,2024-01-31,2024-02-01".Split(',')
            .Zip(prices.Split(','), cells.Split(',')).Select(row => $"{row.First},A,{row.Second},{row.Third}")));

    private sealed record Quote(string Date, ulong Id, double Close);
}
