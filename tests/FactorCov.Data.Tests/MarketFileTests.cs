using static FactorCov.Testing.TestEnvironment;

namespace FactorCov.Data.Tests;

public sealed class MarketFileTests : FileTest
{
    private const string Daily = "F-F_Research_Data_Factors_daily.CSV";
    private const string Uncleaned = "sp500_2010_2011_uncleaned_prices.csv.gz";

    [MarketDataTheory]
    [InlineData("sp500_2000_2011_prices.csv.gz", 377, 3018)]
    [InlineData(Uncleaned, 512, 503)]
    [InlineData("us_2012_2014_prices.csv.gz", 2646, 504)]
    public void Prices_join_the_daily_factors_and_lose_no_day(string file, int assets, int days)
    {
        MarketData data = MarketData.FromPrices(MarketFile(file), MarketFile(Daily));
        Assert.Equal((assets, days, 252), (data.Returns.Count, data.Returns.Days, data.PeriodsPerYear));
        Assert.Equal(["Mkt-RF", "SMB", "HML"], data.Factors!.Names);
        AssertSays(data.Notes, Daily, "assumed percent");
    }

    [MarketDataTheory]
    [InlineData("30_Industry_Portfolios_daily_CSV.zip", "F-F_Research_Data_5_Factors_2x3_daily_CSV.zip", 30, 5, 252)]
    [InlineData("49_Industry_Portfolios.CSV", "F-F_Research_Data_Factors.CSV", 49, 3, 12)]
    public void The_French_library_loads_as_downloaded(string file, string factors, int assets, int count, int perYear)
    {
        MarketData data = MarketData.FromReturns(MarketFile(file), MarketFile(factors));
        Assert.Equal((assets, count, perYear), (data.Returns.Count, data.Factors!.Count, data.PeriodsPerYear));
        AssertSays(data.Notes, file, "took section 1 'Average Value Weighted");
        AssertSays(data.Notes, file, "assumed percent");
        AssertSays(data.Notes, factors, "assumed percent");
    }

    [MarketDataFact]
    public void Annual_sections_join_each_other()
    {
        MarketData data = MarketData.Load(new()
        {
            ReturnsPath = MarketFile("49_Industry_Portfolios.CSV"),
            Section = "Value Weighted Returns -- Annual",
            FactorsPath = MarketFile("F-F_Research_Data_Factors.CSV"),
            FactorsSection = "annual",
        });
        Assert.Equal((89, 1), (data.Returns.Days, data.PeriodsPerYear));
        Assert.Equal(2, data.Notes.Count(note => note.Contains("assumed percent")));
    }

    [MarketDataFact]
    public void The_corrupt_stock_heads_the_warnings_and_empty_columns_stay()
    {
        MarketData data = MarketData.FromPrices(MarketFile(Uncleaned));
        AssertSays([data.Warnings[0]], "'TT' has a bad tick", "on 2010-0");
        Assert.Equal(44, Enumerable.Range(0, 512).Count(i => data.Returns.Series(i).ToArray().All(double.IsNaN)));
    }

    [MarketDataFact]
    public void The_POET_returns_are_decimal() =>
        AssertSays(MarketData.FromReturns(ReferenceFile("poet_returns.csv")).Notes, "assumed decimal");

    [MarketDataFact]
    public void Grunfeld_has_five_firms_over_twenty_years() => Assert.Equal(
        Enumerable.Repeat((20, 2), 5),
        RegressionFile.Read(MarketFile("grunfeld.csv"), "firm", "year", "invest", ["value", "capital"])
            .Select(firm => (firm.Response.Length, firm.Regressors!.Count)));
}
