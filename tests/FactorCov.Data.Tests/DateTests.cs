using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Data.Tests;

public sealed partial class DateTests : FileTest
{
    private const string Bars = """
        Time,A
        2024-01-30 09:30:00-05:00,100
        2024-01-30 09:35:00-05:00,101
        2024-01-30 09:40:00-05:00,100
        """;

    [Theory]
    [InlineData("yyyyMMdd")]
    [InlineData("yyyy/M/d")]
    [InlineData("M/d/yy")]
    [InlineData("dd/MM/yyyy")]
    [InlineData("dd.MM.yyyy")]
    [InlineData("ddMMMyyyy")]
    [InlineData("d-MMM-yy")]
    [InlineData("MMM d yyyy")]
    [InlineData("MMMM d, yyyy")]
    [InlineData("yyyy-MM-dd'T04:00:00Z'")]
    [InlineData("yyyy-MM-dd' 00:00:00+09:00'")]
    [InlineData("yyyy-MM-dd' 23:00:00.123456789-0500'")]
    [InlineData("M/d/yyyy' 4:00:00 PM'")]
    public void Each_spelling_gives_the_clean_result(string format) => AssertCleanPrices(
        Respelled(date => $"\"{date.ToString(format, CultureInfo.InvariantCulture).ToUpperInvariant()}\""));

    [Fact]
    public void Excel_serials_are_dates() => AssertCleanPrices(Respelled(date => $"{(int)date.ToOADate()}"));

    [Fact]
    public void Unix_seconds_are_dates() =>
        AssertCleanPrices(Respelled(date => $"{(long)(date - DateTime.UnixEpoch).TotalSeconds}"));

    [Theory]
    [InlineData(DateOrder.DayFirst, 2, 1, 12)]
    [InlineData(DateOrder.MonthFirst, 1, 2, 252)]
    public void Swappable_days_and_months_need_the_option(DateOrder order, int month, int day, int perYear)
    {
        string path = Write("Date,A\n01/01/2024,10\n01/02/2024,11\n01/03/2024,12");
        AssertRefused(() => MarketData.FromPrices(path), "row 3", "2024-02-01 or 2024-01-02", "DateOrder");
        MarketData data = MarketData.Load(new() { PricesPath = path, Format = new() { DateOrder = order } });
        Assert.Equal((new DateTime(2024, month, day), perYear), (data.Returns.Dates[0], data.PeriodsPerYear));
    }

    [Fact]
    public void Mixed_orders_are_refused() =>
        AssertRefused(() => Prices("Date,A\n13/01/2024,10\n01/14/2024,11"), "row 3", "another order");

    [Fact]
    public void Daily_rows_join_whatever_their_time_of_day()
    {
        MarketData data = Returns(
            Iso().Replace(CleanReturns, "$0 00:00"), Iso().Replace(CleanReturns, "$0T04:00:00+00:00"));
        AssertCleanReturns(data);
        Assert.Equal(data.Returns.Dates, data.Factors!.Dates);
    }

    [Fact]
    public void Intraday_rows_join_by_instant()
    {
        MarketData data = MarketData.Load(new()
        {
            PricesPath = Write(Bars),
            FactorsPath = Write("Time,M\n2024-01-30T14:35Z,0.01\n2024-01-30T14:40Z,-0.02"),
            FactorsUnit = ReturnUnit.Decimal,
        });
        Assert.Equal([new(2024, 1, 30, 14, 35, 0), new DateTime(2024, 1, 30, 14, 40, 0)], data.Returns.Dates);
        AssertClose([0.01, -0.02], data.Factors!.Series(0));
        Assert.Equal(3 * 252, data.PeriodsPerYear);
    }

    [Fact]
    public void Intraday_files_must_agree_on_having_offsets() => AssertRefused(
        () => Prices(Bars, "Time,M\n2024-01-30 09:35,0.0001\n2024-01-30 09:40,-0.0002"), "UTC offset");

    [Theory]
    [InlineData("2024-01-05", "2024-01-12", "2024-01-19", 52)]
    [InlineData("2024-01", "2024-02", "2024-03", 12)]
    [InlineData("2024-03-28", "2024-06-28", "2024-09-30", 4)]
    [InlineData("2021", "2022", "2023", 1)]
    public void The_dates_give_the_periods_in_a_year(string first, string second, string third, double perYear) =>
        Assert.Equal(perYear, Prices($"Date,A\n{first},10\n{second},11\n{third},12").PeriodsPerYear);

    [GeneratedRegex(@"\d{4}-\d\d-\d\d")]
    private static partial Regex Iso();

    private MarketData Respelled(Func<DateTime, string> spell) =>
        Prices(Iso().Replace(CleanPrices, date => spell(DateTime.Parse(date.Value, CultureInfo.InvariantCulture))));
}
