namespace FactorCov.Data.Tests;

public sealed class JoinTests : FileTest
{
    private const double NaN = double.NaN;

    private const string Factors = """
        ,Mkt-RF,RF
        20240126,0.9,0.01
        20240129,-0.5,0.01
        20240130,1.0,0.01
        20240131,-2.0,0.02
        20240201,0.5,0.03
        20240202,0.7,0.03
        """;

    private const string Monthly = ",M\n202401,2.5\n202402,-3\n202403,1.5";

    [Fact]
    public void Factors_join_by_date_and_the_rate_is_subtracted()
    {
        MarketData data = Returns(CleanReturns, Factors);
        Assert.Equal(["Mkt-RF"], data.Factors!.Names);
        Assert.Equal(data.Returns.Dates, data.Factors.Dates);
        AssertClose([0.01, -0.02, 0.005], data.Factors.Series(0));
        AssertClose([0.0109, -0.0072, 0.0037], data.Returns.Series(0));
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void A_rate_alone_leaves_no_factors()
    {
        string rates = Write("Date,rf\n20240130,0.1\n20240131,0.1\n20240201,0.1");
        DataOptions options = new() { ReturnsPath = Write(CleanReturns), FactorsPath = rates };
        AssertRefused(() => MarketData.Load(options), "DataOptions.FactorsUnit");
        MarketData data = MarketData.Load(options with { FactorsUnit = ReturnUnit.Percent });
        Assert.Null(data.Factors);
        AssertClose([0.01, -0.008, 0.003], data.Returns.Series(0));
    }

    [Fact]
    public void Both_neighbours_of_a_missing_price_have_no_return() =>
        AssertClose([NaN, NaN, (21 / 19.25) - 1], Prices(CleanPrices.Replace("20.5", "")).Returns.Series(1));

    [Theory]
    [InlineData("", "span several periods")]
    [InlineData("2024-01-30,,\n", "no asset has a return")]
    public void A_return_over_two_trading_days_is_left_out(string row, string warning)
    {
        MarketData data = Prices(CleanPrices.Replace("2024-01-30,1250,20.5\n", row), Factors);
        Assert.Equal([new DateTime(2024, 2, 1)], data.Returns.Dates);
        AssertSays(data.Warnings, warning, "2024-01-31");
    }

    [Fact]
    public void An_empty_row_on_a_holiday_is_no_gap()
    {
        MarketData data = Prices("Date,A\n2024-01-26,100\n2024-01-27,\n2024-01-29,110", Factors);
        AssertClose([0.0999], data.Returns.Series(0));
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void A_long_hole_is_a_gap_even_without_factors()
    {
        MarketData data = Prices(CleanPrices + "2024-03-01,1300,22");
        AssertCleanPrices(data);
        AssertSays(data.Warnings, "2024-03-01");
    }

    [Fact]
    public void From_and_to_include_their_dates_and_use_the_price_before()
    {
        DataOptions options = new() { PricesPath = Write(CleanPrices), From = new(2024, 1, 31), To = new(2024, 1, 31) };
        AssertClose([(19.25 / 20.5) - 1], MarketData.Load(options).Returns.Series(1));
        AssertRefused(
            () => MarketData.Load(options with { From = new(2025, 1, 1), To = null }), "2024-01-29 to 2024-02-01");
    }

    [Fact]
    public void Monthly_factors_join_month_end_returns()
    {
        MarketData data = Prices("Date,A\n2024-01-31,10\n2024-02-29,11\n2024-03-28,12", Monthly);
        Assert.Equal([new(2024, 2, 29), new DateTime(2024, 3, 28)], data.Factors!.Dates);
        AssertClose([-0.03, 0.015], data.Factors.Series(0));
        Assert.Empty(data.Warnings);
        AssertSays(Prices("Date,A\n2024-01-15,10\n2024-02-15,11", Monthly).Warnings, "cover the same days");
    }

    [Fact]
    public void Daily_returns_against_monthly_factors_are_refused() =>
        AssertRefused(() => Returns(CleanReturns, Monthly), "file1.csv is daily", "file2.csv is monthly");

    [Fact]
    public void Dates_that_barely_overlap_show_both_ranges() => AssertRefused(
        () => Returns(CleanReturns, ",M\n20240201,1\n20240202,-1\n20240205,2"),
        "2024-01-30 to 2024-02-01", "2024-02-01 to 2024-02-05", "1 date in common");

    [Fact]
    public void Dates_without_factors_are_named() =>
        AssertSays(Returns(CleanReturns, Factors.Replace("20240131,-2.0,0.02\n", "")).Warnings, "(2024-01-31)");

    [Fact]
    public void A_missing_factor_is_refused_only_on_a_date_in_use()
    {
        Assert.Equal(3, Returns(CleanReturns, Factors.Replace("0.9", "")).Factors!.Days);
        AssertRefused(() => Returns(CleanReturns, Factors.Replace("-2.0", "")), "'Mkt-RF'", "2024-01-31");
    }

    [Fact]
    public void Contradictory_options_are_misuse()
    {
        DataOptions[] options =
        [
            new(),
            new() { PricesPath = "a", ReturnsPath = "b" },
            new() { PricesPath = "-", FactorsPath = "-" },
            new() { PricesPath = "a", ReturnsUnit = ReturnUnit.Percent },
            new() { PricesPath = "a", From = new(2024, 2, 1), To = new(2024, 1, 1) },
            new() { PricesPath = "a", PeriodsPerYear = NaN },
        ];
        Assert.All(options, bad => Assert.Throws<ArgumentException>(() => MarketData.Load(bad)));
    }
}
