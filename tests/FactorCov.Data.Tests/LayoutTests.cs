namespace FactorCov.Data.Tests;

public sealed class LayoutTests : FileTest
{
    private const string Stacked = """
        These portfolios are made up, and are in percent.
        Missing data are indicated by -99.99 or -999.

          Value Weighted -- Monthly
        ,Food ,Toys ,
        202401,   1.50, -99.99,
        202402,  -2.00,   3.25,
        202403,   4.00,  -1.00,

          Equal Weighted -- Monthly
        ,Food ,Toys ,
        202401,   2.50,   -999,
        202402,  -3.00,   1.25,
        202403,   5.00,  -2.00,

        Copyright 2024
        """;

    private static readonly string[][] Rows = [.. CleanPrices.TrimEnd().Split('\n').Skip(1).Select(l => l.Split(','))];

    [Fact]
    public void A_long_table_in_any_order_prefers_the_adjusted_close()
    {
        MarketData data = Prices(Long("Volume,Ticker,Close,Date,Adj Close", (d, a, v) => $"900,{a},7,{d},{v}"));
        AssertCleanPrices(data);
        AssertSays(data.Notes, "'Adj Close'", "DataOptions.ValueColumn");
    }

    [Fact]
    public void Options_name_the_columns_of_a_long_table()
    {
        string path = Write(Long("when,who,bid,ask", (d, a, v) => $"{d.Replace("-", "")},{a},{v},7"));
        DataOptions options = new() { PricesPath = path, AssetColumn = "WHO", DateColumn = "when" };
        AssertRefused(() => MarketData.FromPrices(path), "DataOptions.AssetColumn");
        AssertRefused(() => MarketData.Load(options), "'bid', 'ask'", "DataOptions.ValueColumn");
        AssertRefused(() => MarketData.Load(options with { ValueColumn = "mid" }), "no column 'mid'");
        AssertCleanPrices(MarketData.Load(options with { ValueColumn = "bid" }));
    }

    [Fact]
    public void A_repeated_pair_in_a_long_table_names_both_rows() => AssertRefused(
        () => Returns("date,asset,ret\n2024-01-30,X,0.01\n2024-01-31,X,0.02\n2024-01-30,X,"),
        "row 4: 'X' on 2024-01-30 is a duplicate of row 2");

    [Fact]
    public void CRSP_is_keyed_by_permanent_number_and_its_codes_are_missing()
    {
        Panel returns = Returns("""
            PERMNO,date,TICKER,PRC,RET
            10001,20240130,NA,-4.5,C
            10001,20240131,NA,4.6,0.02
            10002,20240130,X,9,-0.01
            10002,20240131,Y,9,-66
            """).Returns;
        Assert.Equal(["10001", "10002"], returns.Names);
        AssertClose([double.NaN, 0.02, -0.01, double.NaN], [.. returns.Series(0), .. returns.Series(1)]);
    }

    [Fact]
    public void Tickers_that_are_also_column_names_stay_assets() => Assert.Equal(
        ["ID", "LOW", "OPEN", "DAY", "NAV", "X"],
        Prices(",ID,LOW,OPEN,DAY,NAV,X\n2024-01-30,1.5,2,3,4,5,6\n2024-01-31,1.6,2,3,4,5,6").Returns.Names);

    [Theory]
    [InlineData("Price,Close,Close,Adj Close,Adj Close\nTicker,AAA,BBB,AAA,BBB\nDate,,,,")]
    [InlineData(",Close,Close,Adj Close,Adj Close\n,AAA,BBB,AAA,BBB\nDate,,,,")]
    [InlineData("Ticker,AAA,BBB,AAA,BBB\nPrice,Volume,Volume,Close,Close\nDate,,,,")]
    public void Yfinance_has_three_header_rows(string header) =>
        AssertCleanPrices(Prices(header + string.Concat(Rows.Select(r => $"\n{r[0]},7,7,{r[1]},{r[2]}"))));

    [Fact]
    public void A_folder_has_one_file_for_each_ticker()
    {
        Write("Date,Open,Close,Adj Close" + string.Concat(Rows.Select(r => $"\n{r[0]},7,7,{r[1]}")), "AAA.csv");
        Write(Gzipped(Utf8("Date,Close" + string.Concat(Rows.Select(r => $"\n{r[0]},{r[2]}")))), "BBB.csv.gz");
        Write("Not a table.", "README.md");
        MarketData data = MarketData.FromPrices(Folder);
        AssertCleanPrices(data);
        AssertSays(data.Notes, "(BBB)", "'Close'");
        AssertSays(data.Notes, "README.md");

        Write("Date,Close\n2024-01-31,10\n2024-02-01,11", "C.D.csv");
        Panel ragged = MarketData.FromPrices(Folder).Returns;
        Assert.Equal("C.D", ragged.Names[2]);
        AssertClose([double.NaN, double.NaN, 0.1], ragged.Series(2));
    }

    [Fact]
    public void One_ticker_s_quotes_are_one_asset() => Assert.Equal(
        ["XYZ"],
        MarketData.FromPrices(Write("Date,Open,High,Low,Close\n2024-01-30,1,2,1,2\n2024-01-31,2,3,2,3", "XYZ.csv"))
            .Returns.Names);

    [Fact]
    public void The_first_stacked_section_is_taken_and_announced()
    {
        MarketData data = Returns(Stacked);
        Assert.Equal(["Food", "Toys"], data.Returns.Names);
        Assert.Equal(new DateTime(2024, 2, 29), data.Returns.Dates[1]);
        AssertClose([double.NaN, 0.0325, -0.01], data.Returns.Series(1));
        AssertSays(data.Notes, "took section 1 'Value Weighted -- Monthly'", "DataOptions.Section", "2 'Equal");
    }

    [Theory]
    [InlineData("2")]
    [InlineData("equal weighted")]
    public void An_option_picks_another_section(string section) => AssertClose(
        [0.025, -0.03, 0.05],
        MarketData.Load(new() { ReturnsPath = Write(Stacked), Section = section }).Returns.Series(0));

    [Fact]
    public void An_unknown_section_lists_the_known() => AssertRefused(
        () => MarketData.Load(new() { ReturnsPath = Write(Stacked), Section = "3" }), "no section '3'", "2 'Equal");

    [Fact]
    public void A_column_of_remarks_is_left_out_and_an_empty_one_stays()
    {
        MarketData data = Prices("Date,A,Remark,B\n2024-01-30,1,,\n2024-01-31,1.1,checked,");
        Assert.Equal(["A", "B"], data.Returns.Names);
        AssertClose([0.1, double.NaN], [data.Returns[0, 0], data.Returns[0, 1]]);
        AssertSays(data.Warnings, "'Remark'");
    }

    [Theory]
    [InlineData("", "no table")]
    [InlineData("Date,A,B\n", "no table")]
    [InlineData("A,B\n0.1,0.2\n0.3,0.1", "no table")]
    [InlineData("Date,A\n2024-01-30,5", "two dates")]
    public void A_file_without_a_usable_table_says_so(string text, string message) =>
        AssertRefused(() => Prices(text), message);

    private static string Long(string header, Func<string, string, string, string> row) => string.Join(
        '\n',
        [header, .. Rows.Reverse().Select(r => row(r[0], "BBB", r[2])), .. Rows.Select(r => row(r[0], "AAA", r[1]))]);
}
