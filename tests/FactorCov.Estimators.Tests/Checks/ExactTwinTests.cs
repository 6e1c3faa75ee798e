namespace FactorCov.Estimators.Tests;

public sealed class ExactTwinTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void An_exact_hedge_has_no_risk_in_a_singular_model(double amount)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            FaultyMarket market = new(40, 300, seed: seed);
            market.Returns["N"] = [.. market.Returns["S000"].Select(value => value * (1 + (seed % 3)))];
            FactorModel model =
                FactorModel.Fit(market.ReturnPanel(), options: new() { Omega = 0, Repair = RepairMethod.None });

            double[] hedge = model.BindWeights([new("S000", amount * (1 + (seed % 3))), new("N", -amount)]);

            Assert.InRange(model.Volatility(hedge), 0, 1e-8 * amount);
            Assert.False(model.IsInvertible);
        }
    }
}
