namespace FactorCov.Estimators.Tests;

public sealed class PaperMarketTests
{
    [Fact]
    public void A_seed_fixes_the_market()
    {
        Assert.Equal(First(seed: 1), First(seed: 1));
        Assert.NotEqual(First(seed: 1), First(seed: 2));

        static double[] First(long seed) => SimulatedMarket.Paper(5, 20, seed).Returns.Series(0).ToArray();
    }

    [Fact]
    public void Loadings_have_the_papers_mean_and_covariance()
    {
        SimulatedMarket market = SimulatedMarket.Paper(100_000, days: 2);
        double[][] loadings = [.. Enumerable.Range(0, 3).Select(k => market.Loadings(k).ToArray())];
        AssertNear([1.0641, 0.1233, -0.0119], loadings.Select(Enumerable.Average), 0.004);
        AssertNear(
            [0.0475, 0.0218, 0.0488, 0.0218, 0.0945, 0.0215, 0.0488, 0.0215, 0.1261],
            from x in loadings from y in loadings select Covariance(x, y),
            0.002);
    }

    [Fact]
    public void Factors_follow_the_papers_autoregression()
    {
        Panel panel = SimulatedMarket.Paper(1, days: 300_000).Factors;
        double[][] factors = [.. Enumerable.Range(0, 3).Select(k => panel.Series(k).ToArray())];
        AssertNear(
            [2.2540, 0.2735, 0.9197, 0.2735, 0.3767, 0.0430, 0.9197, 0.0430, 0.6822],
            from x in factors from y in factors select Covariance(x, y),
            0.02);

        Panel yesterday = panel.Slice(0, panel.Days - 1);
        SurResult regression = Sur.Fit(factors.Select((f, k) => new SurEquation($"f{k}", f.AsMemory(1), yesterday)));
        double[] driftAndPhi =
            [0.1074, -0.1149, 0.0024, 0.0776, 0.0357, 0.0016, -0.0162, 0.0387, 0.0033, -0.0399, 0.0218, 0.0351];
        Assert.All(
            driftAndPhi.Zip(regression.Coefficients),
            pair => Assert.True(Math.Abs(pair.First - pair.Second.Estimate) <= 4 * pair.Second.StandardError));
    }

    [Fact]
    public void Residual_volatilities_are_a_truncated_gamma()
    {
        MarketDraw draw = PaperMarket.Draw(new MarketDraw(100_000, 2), new(seed: 0));
        double[] volatilities = [.. draw.ResidualVariances.Select(Math.Sqrt)];
        double[] grid = [.. Enumerable.Range(0, 10_000).Select(i => 0.3533 + ((i + 0.5) * (1.5222 - 0.3533) / 10_000))];
        Assert.InRange(volatilities.Min(), 0.3533, 0.354);
        Assert.InRange(volatilities.Max(), 1.521, 1.5222);
        AssertNear([Moment(1), Moment(2)], [volatilities.Average(), draw.ResidualVariances.Average()], 0.004);

        double Moment(int power) => grid.Sum(x => Math.Pow(x, power) * Density(x)) / grid.Sum(Density);
        static double Density(double x) => Math.Pow(x, 5.6840 - 1) * Math.Exp(-x / 0.1503);
    }

    [Fact]
    public void The_true_covariance_is_that_of_the_returns_even_with_linked_residuals()
    {
        const int P = 20;
        long seed = Enumerable.Range(0, 1000).First(seed => PaperMarket.Draw(new MarketDraw(P, 20_000), new(seed))
            .ResidualPairs.Any(pair => Math.Abs(pair.Covariance) > 0.2));
        SimulatedMarket market = SimulatedMarket.Paper(P, 20_000, seed);
        double[] truth = new double[P * P], sample = new double[P * P];
        market.CopyCovarianceTo(truth);
        market.CopySampleCovarianceTo(sample);
        double[] error = [.. sample.Zip(truth, (a, b) => a - b)];

        // The sample covariance of normal returns is about sqrt((p + 1) / T) from the truth.
        Assert.InRange(MatrixNorms.Sigma(error, truth) / Math.Sqrt((P + 1) / 20_000.0), 0.85, 1.15);
    }

    private static double Covariance(double[] x, double[] y) =>
        x.Zip(y, (a, b) => a * b).Average() - (x.Average() * y.Average());

    private static void AssertNear(double[] expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
