using Parquet;
using Parquet.Schema;

namespace FactorCov.Data.Tests;

public sealed class ContainerTests : FileTest
{
    [Fact]
    public void Gzip_is_known_by_its_content() =>
        AssertCleanPrices(MarketData.FromPrices(Write(Gzipped(Utf8(CleanPrices)))));

    [Fact]
    public void Gzip_members_run_on() => AssertCleanPrices(
        MarketData.FromPrices(Write([.. Gzipped(Utf8(CleanPrices[..30])), .. Gzipped(Utf8(CleanPrices[30..]))])));

    [Fact]
    public void A_zip_may_hold_the_Finder_s_clutter() => AssertCleanPrices(
        MarketData.FromPrices(Write(Archives.Zip(("__MACOSX/._p.csv", "\0\0\0x"), ("data/p.csv", CleanPrices)))));

    [Fact]
    public void Zip_entries_are_sections()
    {
        string path = Write(Archives.Zip(("returns.csv", CleanReturns), ("prices.csv", CleanPrices)));
        AssertSays(MarketData.FromReturns(path).Notes, "took section 1 'returns.csv'");
        AssertCleanPrices(MarketData.Load(new() { PricesPath = path, Section = "prices" }));
    }

    [Theory]
    [InlineData("@")]
    [InlineData("")]
    public void A_workbook_s_sheets_are_sections(string dateStyle)
    {
        string prices =
            CleanPrices.Replace("2024-01-29", dateStyle + "45320").Replace("2024-01-30", dateStyle + "45321");
        string path = Write(Archives.Workbook(
            ("About", "Nothing here"), ("Old prices", CleanReturns), ("Prices", "A title\n\n" + prices)));
        AssertCleanReturns(MarketData.FromReturns(path));
        AssertCleanPrices(MarketData.Load(new() { PricesPath = path, Section = "prices" }));
    }

    [Theory]
    [InlineData(DateTimeTimeUnit.Millis)]
    [InlineData(DateTimeTimeUnit.Nanos)]
    public async Task Wide_Parquet_may_have_its_dates_last(DateTimeTimeUnit unit)
    {
        DataField first = new DataField<double?>("AAA"), second = new DataField<decimal>("BBB");
        DataField dates = new DateTimeDataField("__index_level_0__", DateTimeFormat.Timestamp, false, unit);
        string path = await WriteParquet(new(first, second, dates), async group =>
        {
            await group.WriteAsync<double>(first, new double?[] { 1000, 1250, 1125.5, 1200 }.AsMemory());
            await group.WriteAsync<decimal>(second, new[] { 20m, 20.5m, 19.25m, 21m }.AsMemory());
            DateTime[] days = [.. Enumerable.Range(0, 4).Select(day => new DateTime(2024, 1, 29).AddDays(day))];
            await group.WriteAsync<DateTime>(dates, days.AsMemory());
        });
        AssertCleanPrices(MarketData.FromPrices(path));
    }

    [Fact]
    public async Task Long_Parquet_may_have_several_row_groups()
    {
        DataField date = new DataField<int>("date"), asset = new DataField<string>("asset");
        DataField value = new DataField<double?>("return");
        Func<ParquetRowGroupWriter, Task> Group(string name, double?[] values) => async group =>
        {
            await group.WriteAsync<int>(date, new[] { 20240130, 20240131 }.AsMemory());
            await group.WriteAsync(asset, [name, name]);
            await group.WriteAsync<double>(value, values.AsMemory());
        };

        string path = await WriteParquet(new(date, asset, value), Group("Y", [null, 0.02]), Group("X", [-0.01, 0.03]));
        Panel returns = MarketData.FromReturns(path).Returns;
        Assert.Equal(["X", "Y"], returns.Names);
        AssertClose([-0.01, 0.03, double.NaN, 0.02], [.. returns.Series(0), .. returns.Series(1)]);
    }

    [Fact]
    public void A_pipe_is_read_through_a_copy()
    {
        using MemoryStream pipe = new(Archives.Zip(("p.csv", CleanPrices)));
        ReadContext context = new(new FileFormat(), CancellationToken.None) { OpenStandardInput = () => pipe };
        DatedTable table = TableReader.Read(TableRequest.Assets(new() { PricesPath = "-" }), context);
        Assert.Equal("standard input", table.File);
        Assert.Equal([20, 20.5, 19.25, 21], table.Rows.Select(row => row.Values[1]));
    }

    [Fact]
    public void Damaged_files_are_refused()
    {
        byte[] gzip = Gzipped(Utf8(CleanPrices));
        byte[][] files =
            [gzip[..^9], gzip[..^20], Archives.Zip(("p.csv", CleanPrices))[..^30], Utf8("PAR1 and no more of it")];
        Assert.All(files, bytes => AssertRefused(() => MarketData.FromPrices(Write(bytes)), "cannot be read"));
        AssertRefused(() => MarketData.FromPrices(Write([137, 80, 78, 71, 0, 1, 2, 3, 4])), "not a table");
        AssertRefused(() => MarketData.FromPrices(Path.Combine(Folder, "absent.csv")), "absent.csv", "no such file");
    }

    [Fact]
    public void Sizes_past_the_limits_are_refused()
    {
        string padding = string.Concat(Enumerable.Repeat(new string(' ', 1 << 12) + "\n", 17 << 10));
        AssertRefused(() => MarketData.FromPrices(Write(Archives.Zip(("p.csv", padding)))), "limit of 64 MB");
        AssertRefused(() => MarketData.FromPrices(Write(Gzipped(Utf8(padding)))), "limit of 64 MB");
        AssertRefused(() => Prices("Date" + new string(',', 200_001)), "limit of 200,000 columns");
        AssertRefused(() => Prices(CleanPrices + "\"" + new string('x', 1 << 25)), "16 million characters");
    }

    [Fact]
    public void Loading_can_be_cancelled() => Assert.Throws<OperationCanceledException>(
        () => MarketData.Load(new() { PricesPath = Write(CleanPrices) }, new CancellationToken(canceled: true)));

    private async Task<string> WriteParquet(ParquetSchema schema, params Func<ParquetRowGroupWriter, Task>[] groups)
    {
        using MemoryStream stream = new();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(schema, stream))
        {
            foreach (Func<ParquetRowGroupWriter, Task> write in groups)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await write(group);
            }
        }

        return Write(stream.ToArray());
    }
}
