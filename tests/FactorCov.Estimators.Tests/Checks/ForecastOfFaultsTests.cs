namespace FactorCov.Estimators.Tests;

public sealed class ForecastOfFaultsTests
{
    [Theory]
    [InlineData("bad tick", FitWarningKind.BadTickLeftOut, false)]
    [InlineData("wrong for three rows", FitWarningKind.BadTickLeftOut, false)]
    [InlineData("frozen for a while", FitWarningKind.FrozenPriceLeftOut, false)]
    [InlineData("frozen to the end", FitWarningKind.FrozenPriceLeftOut, true)]
    public void The_forecast_gives_the_clean_market_s_risk_and_says_what_it_left_out(
        string fault, FitWarningKind kind, bool hasStopped)
    {
        FaultyMarket market = new(60, 400);
        FitOptions options = new() { ForecastHorizon = 21 };
        double clean =
            Math.Sqrt(FactorModel.Fit(market.ReturnPanel(), market.FactorPanel(), options).AssetVariances[3]);
        Faults.All[fault](market);

        FactorModel model = FactorModel.Fit(market.ReturnPanel(lessRate: true), market.FactorPanel(), options);

        Assert.InRange(Math.Sqrt(model.AssetVariances[3]) / clean, 0.85, 1.15);
        Assert.Equal((kind, hasStopped), (Assert.Single(Faults.Found(model)).Kind, model.BasisOf(3).HasStopped));
    }
}
