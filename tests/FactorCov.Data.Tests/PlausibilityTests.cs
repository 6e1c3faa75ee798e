using static System.FormattableString;

namespace FactorCov.Data.Tests;

public sealed class PlausibilityTests : FileTest
{
    [Theory]
    [InlineData(1, new[] { 0.01, 0.02, 0.05 }, "decimal")]
    [InlineData(1, new[] { 0, 0, 0, 0.01, 0.02, 30 }, "decimal")]
    [InlineData(1, new[] { 0, 0.001, 0.4, 1, 2 }, "percent")]
    [InlineData(30, new[] { 0.1, 0.2, 0.25 }, "decimal")]
    [InlineData(30, new[] { 1.5, 3, 6.0 }, "percent")]
    public void The_typical_size_gives_the_unit(int daysApart, double[] sizes, string unit)
    {
        MarketData data = Returns(Alternating(daysApart, sizes));
        AssertSays(data.Notes, $"assumed {unit}", "DataOptions.ReturnsUnit");
        Assert.Equal(sizes[^1] / (unit == "percent" ? 100 : 1), data.Returns[0, sizes.Length - 1]);
    }

    [Fact]
    public void Gross_returns_and_values_beyond_percent_are_refused_with_advice()
    {
        AssertRefused(() => Returns("date,X\n2024-01-02,1.01\n2024-01-03,0.99\n2024-01-04,1.02"), "subtract 1");
        AssertRefused(() => Returns(Alternating(1, [1e7])), "fits neither unit", "DataOptions.ReturnsUnit");
    }

    [Fact]
    public void Gaps_are_noted_and_an_untitled_second_table_is_a_warning()
    {
        MarketData data = Returns(
            "date,X,Y\n2024-01-02,0.01,\n2024-01-03,-0.01,0.02\n2024-01-04,0.02,-0.01\n"
            + "date,Y,X\n2024-01-05,0.01,0.01\n2024-01-08,0.02,-0.02");
        AssertSays(data.Notes, "missing for 1 asset", "'Y', 2 of 3");
        AssertSays(data.Warnings, "took section 1", "2024-01-02 to 2024-01-04", "DataOptions.Section");
    }

    [Fact]
    public void A_close_call_is_a_warning() => AssertSays(Returns(Alternating(1, [0.07])).Warnings, "close call");

    [Fact]
    public void Prices_given_as_returns_are_refused_unless_the_unit_is_stated()
    {
        string path = Write(CleanPrices);
        AssertRefused(() => MarketData.FromReturns(path), "look like prices", "DataOptions.PricesPath",
            "DataOptions.ReturnsUnit");
        AssertRefused(() => Returns(CleanReturns, CleanPrices), "look like prices", "DataOptions.FactorsUnit");
        MarketData data = MarketData.Load(new() { ReturnsPath = path, ReturnsUnit = ReturnUnit.Percent });
        Assert.Equal(0.2, data.Returns[0, 1]);
    }

    [Fact]
    public void Returns_given_as_prices_are_refused() =>
        AssertRefused(() => Prices(CleanReturns), "look like returns", "DataOptions.ReturnsPath");

    [Theory]
    [InlineData(ReturnUnit.Percent, 0.005)]
    [InlineData(ReturnUnit.Decimal, 0.5)]
    public void A_percent_sign_divides_once_and_the_unit_covers_the_rest(ReturnUnit unit, double bare)
    {
        string path = Write("Date,A\n2024-01-30,-2%\n2024-01-31,0.5");
        AssertRefused(() => MarketData.FromReturns(path), "% sign", "DataOptions.ReturnsUnit");
        AssertClose([-0.02, bare], MarketData.Load(new() { ReturnsPath = path, ReturnsUnit = unit }).Returns.Series(0));
    }

    [Fact]
    public void Impossible_returns_come_first_then_splits_and_both_are_kept()
    {
        MarketData data = Prices(
            "Date,Split,Bad,Crash,Note\n2024-01-29,100,50,10,x\n2024-01-30,50.5,0.5,4,x\n2024-01-31,51,50,4,x");
        Assert.Equal(3, data.Warnings.Count);
        AssertSays([data.Warnings[0]], "'Bad' has a bad tick: -99.0% on 2024-01-30, undone on 2024-01-31");
        AssertSays([data.Warnings[1]], "'Split' has a jump", "unadjusted split: -49.5% on 2024-01-30.");
        Assert.Equal(99, data.Returns[1, 1]);
    }

    [Fact]
    public void A_yearly_rate_in_a_daily_file_is_warned_of() => AssertSays(
        Returns(CleanReturns, ",M,RF\n20240130,1,5.2\n20240131,-1,5.2\n20240201,1,5.2").Warnings, "RF comes to");

    private static string Alternating(int daysApart, double[] sizes) =>
        $"Date,{string.Join(',', sizes.Select((_, column) => $"S{column}"))}"
        + string.Concat(Enumerable.Range(0, 30).Select(row =>
            Invariant($"\n{new DateTime(2020, 1, 15).AddDays(row * daysApart):yyyy-MM-dd},")
            + string.Join(',', sizes.Select(size => Invariant($"{(row % 2 == 0 ? size : -size)}")))));
}
