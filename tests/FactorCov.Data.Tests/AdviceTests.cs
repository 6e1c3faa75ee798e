using System.Text;
using System.Text.RegularExpressions;

namespace FactorCov.Data.Tests;

/// <summary>Each message is provoked, its advice is followed, and the file must then read right.</summary>
public sealed partial class AdviceTests : FileTest
{
    private static readonly string[][] Rows = [.. CleanPrices.TrimEnd().Split('\n').Skip(1).Select(l => l.Split(','))];

    // In a row, {d} and {s} are the date, and {a} and {b} the two prices. {p} makes the table long: it is the price of
    // the asset that {n} names and {i} numbers.
    [Theory]
    [InlineData("when,who,bid,mark", "{d},{n},7,{p}", "Name one with DataOptions.ValueColumn",
        "DataOptions.ValueColumn mark")]
    [InlineData("when,who,mark", "{d},{i},{p}", "Name it with DataOptions.AssetColumn", "DataOptions.AssetColumn who")]
    [InlineData("date,ticker,close", "{d},{n},{p}", "Give DataOptions.AssetColumn one of 'date', 'ticker'",
        "DataOptions.AssetColumn ticker", "DataOptions.AssetColumn x")]
    [InlineData("date,ticker,close", "{d},{n},{p}", "Give DataOptions.ValueColumn one of 'close'",
        "DataOptions.ValueColumn close", "DataOptions.ValueColumn x")]
    [InlineData("date,name,class,close", "{d},Acme,{n},{p}", "shows it with DataOptions.AssetColumn",
        "DataOptions.AssetColumn class")]
    [InlineData("AAA,BBB,when", "{a},{b},{s}", "bare numbers, give DataOptions.DateColumn",
        "DataOptions.DateColumn when")]
    [InlineData("when,AAA,BBB", "{d},{a},{b}", "Check DataOptions.DateColumn", "DataOptions.DateColumn when",
        "DataOptions.DateColumn x")]
    [InlineData("Date,AAA,BBB", "{d},{a},{b}", "Give DataOptions.Section one of 1", "DataOptions.Section 1",
        "DataOptions.Section 2")]
    [InlineData(
        "Date,AAA,BBB", "{d},{a},{b}", "Give a name such as windows-1250", "FileFormat.Encoding windows-1250",
            "FileFormat.Encoding x")]
    [InlineData(
        "Date,AAA,BBB", "{d}T05:00Z,{a},{b}", "Give an offset such as +09:00", "FileFormat.TimeZone +09:00",
            "FileFormat.TimeZone x")]
    [InlineData(",AAA,AAA,BBB,BBB\nDate,x,y,x,y", "{d},7,{a},7,{b}", "which of 'x', 'y'", "DataOptions.ValueColumn y")]
    [InlineData("Date,AAA_x,AAA_Close,BBB_x,BBB_Close", "{d},{a},7,{b},7", "DataOptions.ValueColumn picks another",
        "DataOptions.ValueColumn x")]
    [InlineData("d,ticker,k,value", "{d},{n},Open,{p}\n{d},{n},Close,7", "DataOptions.ValueColumn picks another",
        "DataOptions.ValueColumn open")]
    public void An_option_that_is_advised_gives_the_clean_prices(
        string header, string row, string advice, string option, string before = "")
    {
        string path = Write(Fill(header, row));
        Assert.Contains(advice, Said(() => Reading.Of(With(path, before))));
        Assert.Equal(Reading.Of(Write(CleanPrices)).Values, Reading.Of(With(path, option)).Values);
    }

    [Theory]
    [InlineData("Date,Close,Close.1", "{d},{a},{b}", "DataOptions.ValueColumn Close.1")]
    [InlineData("", "{d},{a},{b}", "DataOptions.ValueColumn 3")]
    [InlineData("Date,Bid,Ask", "{d},{b},{b}", "DataOptions.ValueColumn Ask")]
    public void One_column_can_always_be_named(string header, string row, string option) =>
        Assert.Equal([20, 20.5, 19.25, 21], Reading.Of(With(Write(Fill(header, row)), option)).Values);

    [Theory]
    [InlineData("date,price", "{d},{p}", "as in a long table, but no column", "date,asset,price", "{d},{n},{p}")]
    [InlineData("", "{d},{a},{b}", "Add a row that names the columns", "Date,AAA,BBB", null)]
    [InlineData("Date,,BBB", "{d},{a},{b}", "Name it in the header", "Date,AAA,BBB", null)]
    [InlineData("Date,X,X", "{d},{a},{b}", "Delete or rename all but one", "Date,AAA,BBB", null)]
    [InlineData("Date,PX_LAST,Date,PX_LAST", "{d},{a},{d},{b}", "rename", "Date,AAA,Date,BBB", null)]
    [InlineData("Date,Open,Close,Open.1,Close.1", "{d},{a},{a},{b},{b}", "like AAPL_Close",
        "Date,AAA_Open,AAA_Close,BBB_Open,BBB_Close", null)]
    [InlineData("Date,AAA,BBB", "{d},{a}", "Complete a row that was cut short", null, "{d},{a},{b}")]
    [InlineData("Date,AAA,BBB", "{d},{a},{b}\"", "Remove or close it", null, "{d},{a},\"{b}\"")]
    [InlineData("Date,AAA,BBB", "x{d},{a},{b}", "Write it as 2024-01-31", null, "{d},{a},{b}")]
    [InlineData("Date:AAA:BBB", "{d}:{a}:{b}", "commas, semicolons, tabs or spaces", "Date AAA BBB", "{d} {a} {b}")]
    public void An_edit_that_is_advised_gives_the_clean_prices(
        string header, string row, string advice, string? newHeader, string? newRow)
    {
        AssertRefused(() => Prices(Fill(header, row)), advice);
        AssertCleanPrices(Prices(Fill(newHeader ?? header, newRow ?? row)));
    }

    [Theory]
    [InlineData("Date,A\n2024-01-30,1\n[2024-01-30,1\n]2024-01-31,2", "Delete one of the rows")]
    [InlineData("date,asset,price\n2024-01-30,A,1\n[2024-01-30,A,3\n]2024-01-31,A,2", "Delete one of the rows")]
    [InlineData("date,asset,price\n[2024-01-30,,1\n]2024-01-30,X,1", "is not a name. Correct it, or delete the row")]
    [InlineData(
        "Date,A,Date,B\n2024-01-30,1,2024-01-30,1\n2024-01-31,2,[2024-01-30],[1]", "Clear one of the two dates")]
    [InlineData("Date,A\n2024-01-30,1\n2024-01-31,2[\nTotal,3]", "or delete the row")]
    [InlineData("Date,A,B\n2024-01-30,1,1\n2024-01-31,2,[0]", "leave it empty if it is missing")]
    [InlineData("Date,A,B\n2024-01-30,1,1\n2024-01-31,2,[x]", "leave it empty if it is missing")]
    [InlineData("Time,A\n2024-01-30 09:30,1\n2024-01-30 09:35[Z],2", "Give all times one, or none")]
    [InlineData("Name,2024-01-29,2024-01-30,2024-01-31\nA,1,2,3[\n,1,2,3]", "Name them, or delete the row")]
    [InlineData("Name,2024-01-29,2024-01-30,2024-01-31\nA,1,[x],3", "read 'row' as 'column'")]
    public void Deleting_what_is_advised_cures_the_prices(string text, string advice)
    {
        AssertRefused(() => Reading.Of(Write(text.Replace("[", "").Replace("]", ""))), advice);
        Assert.Equal(1, Reading.Of(Write(Bracketed().Replace(text, ""))).Values[0]);
    }

    [Theory]
    [InlineData("asset,a,b\nA,7,0.75\nB,7,0.25", "Give FileFormat.WeightColumn one of 'a', 'b'",
        "FileFormat.WeightColumn b", null)]
    [InlineData("asset,weight,mv\nA,7,0.75\nB,7,0.25", "FileFormat.WeightColumn picks another",
        "FileFormat.WeightColumn mv", null)]
    [InlineData("asset,units\nA,0.75\nB,0.25", "give FileFormat.WeightColumn 'units'",
        "FileFormat.WeightColumn units", null)]
    [InlineData("asset,position,last\nA,3,0.25\nB,1,0.25", "Add a column 'value'", "",
        "asset,position,last,value\nA,3,0.25,0.75\nB,1,0.25,0.25")]
    [InlineData("asset,a,b\nA,x,y", "Add a column 'weight'", "", "asset,a,b,weight\nA,x,y,0.75\nB,x,y,0.25")]
    [InlineData("asset,weight\nA,75\nB,25", "name their column 'weight %'", "", "asset,weight %\nA,75\nB,25")]
    [InlineData("asset,weight %\nA,0.75\nB,0.25", "name the column 'weight'", "", "asset,weight\nA,0.75\nB,0.25")]
    [InlineData("My book\nA,0.75\nB,0.25", "add that header above", "", "My book\nasset,weight\nA,0.75\nB,0.25")]
    [InlineData("A,0.5\nB,0.25\nA,0.25", "Add up the two weights", "", "A,0.75\nB,0.25")]
    [InlineData("A,0.75\nB,0.25\nC,", "Write 0, or delete the row", "", "A,0.75\nB,0.25\nC,0")]
    [InlineData("A,0.75\nB,0.25\nSUM,1", "move it above the others", "", "SUM,1\nA,0.75\nB,0.25")]
    [InlineData(
        "asset,qty,price\nA,3,0.25\nB,1,", "has no price. Fill it in", "", "asset,qty,price\nA,3,0.25\nB,1,0.25")]
    [InlineData("A;0,750\nB;0,250\nC;1.5", "Use one throughout", "", "A;0,750\nB;0,250\nC;1,5")]
    public void Advice_on_weights_works(string text, string advice, string option, string? edited)
    {
        Assert.Contains(advice, Said(() =>
        {
            List<string> said = [];
            WeightsFile.Read(Write(text), warn: said.Add);
            return new Reading(null!, said, []);
        }));
        Dictionary<string, double> weights = new(WeightsFile.Read(Write(edited ?? text), With("", option).Format));
        Assert.Equal((0.75, 0.25), (weights["A"], weights["B"]));
    }

    [Fact]
    public void A_refusal_of_text_that_is_not_UTF_8_names_that_cause()
    {
        byte[] bytes =
            CodePagesEncodingProvider.Instance.GetEncoding(1253)!.GetBytes(Fill("d,ticker,Άνω,Τιμή", "{d},{n},7,{p}"));
        DataOptions options = new() { PricesPath = Write(bytes), ValueColumn = "Τιμή" };
        AssertRefused(() => MarketData.Load(options), "not UTF-8", "FileFormat.Encoding");
        AssertCleanPrices(MarketData.Load(options with { Format = new() { Encoding = "windows-1253" } }));
    }

    [Fact]
    public void Bars_that_do_not_show_their_close_ask_for_it()
    {
        // An open that is a guess at the same day's close says nothing of the night before.
        Quotes quotes = new(1, 1, 60);
        Random random = new(1);
        string text = "t,a,b,c,d" + string.Concat(quotes.Days.Select(day =>
        {
            NumberText.TryParse(quotes.Cell(0, day), DecimalMark.Point, out double close);
            double open = close * (1 + ((random.NextDouble() - 0.5) / 200));
            return FormattableString.Invariant(
                $"\n{quotes.Date(day)},{close},{open},{Math.Max(open, close) * 1.003},{Math.Min(open, close) * 0.997}");
        }));
        AssertRefused(() => Prices(text), "'c' and 'd' behave as a high and a low", "which of 'a', 'b'",
            "DataOptions.ValueColumn");
        quotes.AssertCloses(Reading.Of(With(Write(text), "DataOptions.ValueColumn a")).Table);
    }

    [Fact]
    public void Bars_of_several_assets_without_their_names_ask_for_them()
    {
        Quotes quotes = new(1, 2, 60);
        string[][] grid = Forms.Layouts["joined names"](quotes);
        string[][] unnamed = [[.. grid[0].Select((_, column) => $"V{column}")], .. grid[1..]];
        AssertRefused(() => Prices(Forms.Text(unnamed, ",", cell => cell)), "'V2' and 'V3'", "like AAPL_Close");
        quotes.AssertCloses(Reading.Of(Write(Forms.Text(grid, ",", cell => cell))).Table);
    }

    [Theory]
    [InlineData("Price,Close,Close\nTicker,AAA,BBB\nDate,,", "{d},{a},{b}", "Give the file itself")]
    [InlineData("date,ticker,close", "{d},{n},{p}", "give a long table by itself")]
    public void A_file_of_several_assets_in_a_folder_reads_by_itself(string header, string row, string advice)
    {
        Write(Fill("date,close", "{d},{a}"));
        string path = Write(Fill(header, row));
        AssertRefused(() => MarketData.FromPrices(Folder), advice);
        AssertCleanPrices(MarketData.FromPrices(path));
    }

    [Fact]
    public void Prices_and_returns_that_changed_places_are_sent_back()
    {
        string quotes = Write(Fill("Date,Open,High,Low,Close", "{d},{b},{b},{b},{b}")), returns = Write(CleanReturns);
        AssertRefused(() => MarketData.FromReturns(quotes), "Give the file as DataOptions.PricesPath");
        Assert.Equal(1, MarketData.FromPrices(quotes).Returns.Count);
        AssertRefused(() => MarketData.FromPrices(returns), "Give the file as DataOptions.ReturnsPath");
        AssertCleanReturns(MarketData.FromReturns(returns));
    }

    [Fact]
    public void A_long_table_of_factors_needs_a_column_named_value()
    {
        const string Factors = "date,factor,x,y\n2024-01-30,M,0.01,0\n2024-01-31,M,-0.02,0\n2024-02-01,M,0.01,0";
        AssertRefused(() => Returns(CleanReturns, Factors), "Name that column 'value'");
        AssertClose([0.01, -0.02, 0.01], Returns(CleanReturns, Factors.Replace(",x", ",value")).Factors!.Series(0));
    }

    private static string Fill(string header, string row) => string.Join('\n', [
        header,
        .. from asset in row.Contains("{p}") ? new[] { 1, 2 } : [1]
           from cells in Rows
           select row.Replace("{d}", cells[0]).Replace("{s}", cells[0].Replace("-", "")).Replace("{i}", $"{asset}")
               .Replace("{a}", cells[1]).Replace("{b}", cells[2]).Replace("{p}", cells[asset])
               .Replace("{n}", asset == 1 ? "AAA" : "BBB")]);

    private static string Said(Func<Reading> read)
    {
        try
        {
            Reading reading = read();
            return string.Join('\n', [.. reading.Notes, .. reading.Warnings]);
        }
        catch (DataFileException refusal)
        {
            return refusal.Message;
        }
    }

    private static DataOptions With(string path, string option)
    {
        return new()
        {
            PricesPath = path,
            ValueColumn = Value("DataOptions.ValueColumn"),
            AssetColumn = Value("DataOptions.AssetColumn"),
            DateColumn = Value("DataOptions.DateColumn"),
            Section = Value("DataOptions.Section"),
            Format = new()
            {
                Encoding = Value("FileFormat.Encoding"),
                TimeZone = Value("FileFormat.TimeZone"),
                WeightColumn = Value("FileFormat.WeightColumn"),
            },
        };

        string? Value(string name) => option.Split(' ') is [var given, var value] && given == name ? value : null;
    }

    [GeneratedRegex(@"\[[^]]*]")]
    private static partial Regex Bracketed();
}
