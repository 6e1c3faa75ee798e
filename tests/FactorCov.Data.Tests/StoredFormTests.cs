using Parquet.Schema;

namespace FactorCov.Data.Tests;

/// <summary>What Parquet files and workbooks store in ways of their own, and dates that are counted.</summary>
public sealed class StoredFormTests : FileTest
{
    private static readonly DateTime[] Days =
        [.. Enumerable.Range(0, 4).Select(day => new DateTime(2024, 1, 29).AddDays(day))];

    [Theory]
    [InlineData("pandas", "Asia/Tokyo", 9)]
    [InlineData("pandas", "Europe/Berlin", 1)]
    [InlineData("pandas", "+05:30", 5.5)]
    [InlineData("pandas", "America/New_York", -5)]
    public void Parquet_s_midnights_are_those_of_its_zone(string key, string zone, double hours)
    {
        string value = $$$"""{"columns":[{"name":null,"field_name":"Date","metadata":{"timezone":"{{{zone}}}"}}]}""";
        AssertCleanPrices(MarketData.FromPrices(Instants(new() { [key] = value }, hours)));
    }

    [Fact]
    public void An_unknown_zone_is_refused_until_it_is_given()
    {
        string path =
            Instants(new() { ["pandas"] = """{"columns":[{"name":"Date","metadata":{"timezone":"Mars"}}]}""" }, 2);
        AssertRefused(() => MarketData.FromPrices(path), "'Mars'", "FileFormat.TimeZone");
        AssertCleanPrices(MarketData.Load(new() { PricesPath = path, Format = new() { TimeZone = "+02:00" } }));
    }

    [Fact]
    public void Midnights_in_UTC_without_a_zone_are_warned_of_until_it_is_given()
    {
        string path = Instants([], 9);
        AssertSays(MarketData.FromPrices(path).Warnings, "a day early", "FileFormat.TimeZone");
        AssertCleanPrices(MarketData.Load(new() { PricesPath = path, Format = new() { TimeZone = "Asia/Tokyo" } }));
    }

    [Theory]
    [InlineData(19751)]
    [InlineData(45320)]
    public void Parquet_s_whole_days_count_from_1970_unless_they_are_Excel_s(int first) => AssertCleanPrices(
        MarketData.FromPrices(
            Parquet([], new DataField<int>("date"), new[] { first, first + 1, first + 2, first + 3 })));

    [Theory]
    [InlineData("1970-01-01", 2024)]
    [InlineData("1970-01-01", 1990)]
    [InlineData("1960-01-01", 2024)]
    [InlineData("1899-12-30", 1962)]
    public void Weekends_show_from_which_day_a_text_counts(string zero, int year)
    {
        DateTime[] days = [.. Enumerable.Range(0, 20).Select(day => new DateTime(year, 1, 1).AddDays(day))
            .Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
        DateTime start = DateText.Parse(zero, DateOrder.Auto)!.Value.Clock;
        Reading reading = Reading.Of(Write("date,A" + string.Concat(days.Select(day => $"\n{(day - start).Days},5"))));
        Assert.Equal(days, reading.Dates);
        AssertSays(reading.Notes, "days since " + zero);
    }

    [Fact]
    public void The_missing_code_is_known_in_single_precision() => AssertClose(
        [0.5, double.NaN, -0.25, 1],
        Reading.Of(new DataOptions
        {
            ReturnsPath = Write(Forms.Parquet(
                [],
                (new DataField<DateTime>("date"), Days),
                (new DataField<float>("A"), new[] { 0.5f, -99.99f, -0.25f, 1 }))),
        }).Values);

    [Theory]
    [InlineData("delta-dates.parquet")]
    [InlineData("delta-times.parquet")]
    public void Parquet_s_times_may_be_delta_encoded(string name) =>
        AssertCleanPrices(MarketData.FromPrices(Path.Combine(CaseTests.Cases, "..", "Fixtures", name)));

    [Theory]
    [InlineData("true", "@", 43858)]
    [InlineData("true", "", 43858)]
    [InlineData("1", "@", 43858)]
    [InlineData("1", "", 43858)]
    [InlineData("false", "@", 45320)]
    public void A_workbook_may_count_from_1904(string setting, string style, int first)
    {
        string prices = string.Join('\n', CleanPrices.TrimEnd().Split('\n')
            .Select((line, row) => row == 0 ? line : $"{style}{first + row - 1}{line[10..]}"));
        AssertCleanPrices(MarketData.FromPrices(Write(Archives.Workbook($"date1904='{setting}'", ("Prices", prices)))));
    }

    [Theory]
    [InlineData("#REF!")]
    [InlineData("#DIV/0!")]
    [InlineData("#VALUE!")]
    [InlineData("#NAME?")]
    public void A_workbook_s_errors_are_refused_as_in_text(string error) => AssertRefused(
        () => MarketData.FromPrices(Write(Archives.Workbook(("Prices", CleanPrices.Replace("20.5", error))))),
        $"row 3, column 'BBB': '{error}' is not a finite number");

    [Fact]
    public void A_workbook_s_value_that_is_not_available_is_missing() => Assert.Equal(
        double.NaN, Reading.Of(Write(Archives.Workbook(("Prices", CleanPrices.Replace("20.5", "#N/A"))))).Values[3]);

    [Fact]
    public void CRSP_s_price_is_its_size_and_zero_is_none()
    {
        Reading reading = Reading.Of(Write("permno,date,PRC\n1,20240129,-4.5\n1,20240130,0\n1,20240131,4.75"));
        AssertClose([4.5, double.NaN, 4.75], reading.Values);
        AssertSays(reading.Notes, "1 negative price", "bid and ask");
        AssertRefused(() => Prices("Date,PRC,X\n2024-01-29,-4.5,1\n2024-01-30,4,1"), "not positive");
    }

    [Theory]
    [InlineData("year,quarter,A\n2023,4,1\n2024,1,2", "2023-12-31", "2024-03-31")]
    [InlineData("when,A\n2023Q4,1\n2024-Q1,2", "2023-12-31", "2024-03-31")]
    [InlineData("month,year,A\nDecember,2023,1\nJanuary,2024,2", "2023-12-31", "2024-01-31")]
    [InlineData("date,time,A\n20240131,093000,1\n20240131,093500,2", "2024-01-31 09:30:00", "2024-01-31 09:35:00")]
    [InlineData("t,A\n1706659200000000,1\n1706745600000000000,2", "2024-01-31", "2024-02-01")]
    public void Dates_may_come_in_parts_or_in_any_unit(string text, string first, string second)
    {
        Reading reading = Reading.Of(Write(text));
        Assert.Equal([first, second], reading.Dates.Select(Wording.Date));
        Assert.Equal([1, 2], reading.Values);
    }

    private string Instants(Dictionary<string, string> metadata, double hours) => Parquet(
        metadata,
        new DateTimeDataField("Date", DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Micros),
        Array.ConvertAll(Days, day => DateTime.SpecifyKind(day.AddHours(-hours), DateTimeKind.Utc)));

    private string Parquet(Dictionary<string, string> metadata, DataField dates, Array values) => Write(Forms.Parquet(
        metadata,
        (dates, values),
        (new DataField<double?>("AAA"), new double?[] { 1000, 1250, 1125.5, 1200 }),
        (new DataField<double?>("BBB"), new double?[] { 20, 20.5, 19.25, 21 })));
}
