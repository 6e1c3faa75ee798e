using System.Globalization;
using System.Text;

namespace FactorCov.Data.Tests;

public sealed class TextFormTests : FileTest
{
    private static readonly string German = CleanPrices.Replace(',', ';').Replace('.', ',');
    private static readonly string[] Lines = CleanPrices.TrimEnd().Split('\n');

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["clean"] = CleanPrices,
        ["tabs"] = CleanPrices.Replace(',', '\t'),
        ["bars"] = CleanPrices.Replace(',', '|'),
        ["semicolons"] = CleanPrices.Replace(',', ';'),
        ["decimal commas"] = German,
        ["sep line"] = "sep=;\n" + German,
        ["Windows line ends"] = CleanPrices.ReplaceLineEndings("\r\n"),
        ["old Mac line ends"] = CleanPrices.ReplaceLineEndings("\r"),
        ["title and footer"] = "Prices, in dollars\nAs of,2024-02-02\n\n" + CleanPrices + "\nSource: a vendor, 2024\n",
        ["title with commas"] = "Kurse, Aktien, Fonds\nStand, heute\n" + German,
        ["empty rows"] = CleanPrices.Replace("\n", "\n\n,,\n"),
        ["comment between rows"] = CleanPrices.Replace("2024-01-31", "# checked, 2, 3\n2024-01-31"),
        ["repeated header"] = CleanPrices.Replace("2024-01-31", "Date,AAA,BBB\n2024-01-31"),
        ["row of units"] = CleanPrices.Replace("BBB\n", "BBB\n,USD,USD\n"),
        ["padding and trailing commas"] = CleanPrices.Replace(",", " ,  ").Replace("\n", ",,\n"),
        ["upper case"] = CleanPrices.ToUpperInvariant(),
        ["unnamed dates"] = CleanPrices.Replace("Date", ""),
        ["all quoted"] = string.Join('\n', Lines.Select(line => $"\"{line.Replace(",", "\",\"")}\"")),
        ["newest first"] = string.Join('\n', [Lines[0], .. Lines.Skip(1).Reverse()]),
        ["row numbers"] = string.Join('\n', Lines.Select((line, row) => row == 0 ? $",{line}" : $"{row},{line}")),
        ["thousands"] = CleanPrices.Replace("1000", "\"1,000\"").Replace("1125.5", "\"1,125.5\""),
        ["German thousands"] = German.Replace("1000", "1.000").Replace("1125,5", "1.125,5"),
        ["French thousands"] = German.Replace("1125,5", "1\u202F125,5"),
        ["currency"] = CleanPrices.Replace(",1", ",$1"),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_clean_result(string form) => AssertCleanPrices(Prices(Forms[form]));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    public void Unicode_is_read_with_or_without_a_mark(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(CleanPrices)];
        AssertCleanPrices(MarketData.FromPrices(Write(bytes)));
    }

    [Theory]
    [InlineData(1252, "Société €", null)]
    [InlineData(1251, "Нефть", "windows-1251")]
    public void A_code_page_is_named_or_warned_of(int page, string asset, string? option)
    {
        byte[] bytes =
            CodePagesEncodingProvider.Instance.GetEncoding(page)!.GetBytes(CleanPrices.Replace("AAA", asset));
        MarketData data = MarketData.Load(new() { PricesPath = Write(bytes), Format = new() { Encoding = option } });
        Assert.Equal(asset, data.Returns.Names[0]);
        Assert.Equal(option is null, data.Warnings.Any(warning => warning.Contains("FileFormat.Encoding")));
    }

    [Fact]
    public void Percent_signs_give_the_very_same_doubles() => AssertCleanReturns(
        Returns("Date,AAA,BBB\n2024-01-30,1.1%,(2%)\n2024-01-31,−0.7%,1.3 %\n2024-02-01,+0.4%,0.9%"));

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("nan")]
    [InlineData("NULL")]
    [InlineData("#N/A N/A")]
    [InlineData("B")]
    [InlineData("C")]
    [InlineData("-99.99")]
    [InlineData("-999")]
    public void A_missing_value_is_NaN_and_costs_other_assets_nothing(string mark)
    {
        Panel returns = Returns(CleanReturns.Replace("0.011", mark)).Returns;
        AssertClose([double.NaN, -0.007, 0.004], returns.Series(0));
        AssertClose([-0.02, 0.013, 0.009], returns.Series(1));
    }

    [Fact]
    public void Values_survive_a_round_trip_in_rows_wider_than_any_buffer()
    {
        const int Assets = 20_000;
        Random random = new(1);
        double[] values = [.. Enumerable.Range(0, 2 * Assets).Select(_ => (random.NextDouble() - 0.5) / 20)];
        string[] texts = [.. values.Select(value => value.ToString("G17", CultureInfo.InvariantCulture))];
        Panel returns = Returns(
            $"Date,{string.Join(',', Enumerable.Range(0, Assets).Select(asset => $"S{asset}"))}\n"
            + $"2024-01-30,{string.Join(',', texts[..Assets])}\n"
            + $"2024-01-31,{string.Join(',', texts[Assets..])}").Returns;
        Assert.Equal(values, Enumerable.Range(0, values.Length).Select(i => returns[i / Assets, i % Assets]));
    }

    [Theory]
    [InlineData(DecimalMark.Comma, 2.5 / 1.25)]
    [InlineData(DecimalMark.Point, 2500.0 / 1250)]
    public void Three_digits_after_the_only_mark_need_the_option(DecimalMark mark, double ratio)
    {
        string path = Write("Date;A;B\n2024-01-30;1,250;1\n2024-01-31;2,500;1,000");
        AssertRefused(() => MarketData.FromPrices(path), "row 2, column 'A'", "DecimalMark");
        Panel returns = MarketData.Load(new() { PricesPath = path, Format = new() { DecimalMark = mark } }).Returns;
        Assert.Equal((ratio - 1, mark == DecimalMark.Comma ? 0 : 999), (returns[0, 0], returns[0, 1]));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("th-TH")]
    public void The_locale_changes_nothing(string culture)
    {
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(culture);
        try
        {
            AssertCleanPrices(Prices(CleanPrices));
            AssertSays(Returns(CleanReturns).Notes, "0.01;");
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void Names_stay_as_written() => Assert.Equal(
        ["=1+1", "A \"B\", Inc."], Prices(CleanPrices.Replace("AAA,BBB", "=1+1,\"A \"\"B\"\", Inc.\"")).Returns.Names);

    [Theory]
    [InlineData("20.5", "oops", "row 3, column 'BBB': 'oops' is not a finite number")]
    [InlineData("1000", "oops", "row 2, column 'AAA'")]
    [InlineData("20.5", "1e999", "row 3, column 'BBB'")]
    [InlineData("19.25", "\"19,25\"", "row 4, column 'BBB': '19,25' has another decimal mark")]
    [InlineData("20.5", "0", "row 3, column 'BBB': the price '0' is not positive")]
    [InlineData("20.5", "-3", "row 3, column 'BBB': the price '-3' is not positive")]
    [InlineData(",20.5", "", "row 3: the row has 2 cells, not 3")]
    [InlineData("20.5", "20,5", "row 3: the row has 4 cells, not 3")]
    [InlineData("20.5", "20\"5", "row 3: cell 3 opens a quote")]
    [InlineData("BBB", "AAA", "row 1: the name 'AAA' is duplicated, in columns 2, 3")]
    [InlineData("AAA", "", "row 2, column '2': this column has values but no name")]
    [InlineData("01-31", "01-30", "row 4, column 'Date': '2024-01-30' is a duplicate of the date in row 3")]
    [InlineData("01-29", "13-45", "row 2, column 'Date': '2024-13-45' is not a date")]
    [InlineData("2024-02-01", "Total", "row 5, column 'Date': 'Total' is not a date")]
    [InlineData("2024-01-30", "", "row 3, column 'Date': '' is not a date")]
    [InlineData("Date,AAA,BBB\n", "", "row 1: the values have no header")]
    public void A_mistake_is_refused_with_its_place(string good, string bad, string message) =>
        AssertRefused(() => Prices(CleanPrices.Replace(good, bad)), "file1.csv", message);
}
