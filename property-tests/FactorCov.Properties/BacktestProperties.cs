namespace FactorCov.Properties;

public class BacktestProperties
{
    private const int Window = 64, Step = 3, Days = Window + (4 * Step);

    [SeededProperty(MaxTest = 12)]
    public void Changing_later_days_never_changes_an_earlier_forecast(MarketCase market, bool gaps)
    {
        market = market with { Assets = 6 + (market.Assets % 30), Days = Days };
        Random random = market.Random();
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        (Matrix<double> otherReturns, Matrix<double> otherFactors) = (market with { Seed = market.Seed + 2 }).Data();
        returns = gaps ? GapProperties.Punch(returns, random) : returns;
        otherReturns = GapProperties.Punch(3 * otherReturns, random);

        // The changed day keeps its gaps, so that its forecast is for the same portfolios. Later ones get new gaps.
        int changed = random.Next(Window + 1, Days - 1);
        Matrix<double> newReturns = returns.MapIndexed((day, asset, value) =>
            day < changed ? value : day == changed ? value + 0.1 : otherReturns[day, asset], Zeros.Include);
        Matrix<double> newFactors = factors.MapIndexed((day, factor, value) =>
            day < changed ? value : otherFactors[day, factor], Zeros.Include);

        foreach (int? horizon in (int?[])[null, 2])
        {
            BacktestOptions options = new()
            {
                Window = Window,
                Step = Step,
                Fit = new() { ForecastHorizon = horizon },
                DynamicRival = true,
                Weights = new Dictionary<string, double> { ["A0"] = 1, ["A1"] = -0.5, ["A2"] = 2 },
            };
            BacktestResult before = Backtest.Run(Dense.Assets(returns), Dense.Factors(factors), options);
            BacktestResult after = Backtest.Run(Dense.Assets(newReturns), Dense.Factors(newFactors), options);

            Assert.NotEqual(before.Estimators[0].Bias, after.Estimators[0].Bias);
            Assert.All(
                before.Estimators.Join(after.Estimators, first => first.Name, second => second.Name, ValueTuple.Create),
                pair => Assert.Equal(KnownBefore(changed, pair.Item1), KnownBefore(changed, pair.Item2)));
        }
    }

    /// <summary>Every forecast up to a day, and every outcome before it.</summary>
    private static IEnumerable<HeldDay> KnownBefore(int changed, BacktestRecord of) =>
        from score in new[] { of.MinimumVariance, of.EqualWeight, of.LongShort, of.Signal, of.Weights }
        from portfolio in score?.Portfolios ?? []
        from day in portfolio
        where day.Day <= changed
        select day.Day < changed ? day : day with { Return = 0, IsBreach = false };
}
