namespace FactorCov.Estimators.Tests;

public sealed class StockMarketTests
{
    [Fact]
    public void The_stated_covariance_is_that_of_all_the_days()
    {
        SimulatedMarket market = SimulatedMarket.Stocks(assets: 64, days: 40_000);
        Matrix<double> truth = Dense.Identity(64), sample = Dense.Identity(64);

        market.CopyCovarianceTo(truth.AsColumnMajorArray());
        market.CopySampleCovarianceTo(sample.AsColumnMajorArray());

        Close.AsCorrelations(truth, sample, 0.04);
    }

    [Fact]
    public void It_has_weekdays_labels_for_all_and_a_crash()
    {
        SimulatedMarket market = SimulatedMarket.Stocks(assets: 20, days: 900);

        Assert.DoesNotContain(market.Returns.Dates, date => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
        Assert.Empty(market.Exposures.FindGaps(market.Returns.Names));
        Close.AtMost(-0.1, market.Factors.Series(0).Slice(600, 20).ToArray().Sum());
    }
}
