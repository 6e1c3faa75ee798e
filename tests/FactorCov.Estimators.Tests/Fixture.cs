using FactorCov.Data;

namespace FactorCov.Estimators.Tests;

internal static class Fixture
{
    public static string Path(string name) =>
        System.IO.Path.Combine(TestEnvironment.Repository, "tests", "FactorCov.Estimators.Tests", "Fixtures", name);

    /// <summary>A real price file, in excess of the risk-free rate, with the three daily French factors.</summary>
    public static MarketData Prices(string name) =>
        MarketData.FromPrices(
            TestEnvironment.MarketFile(name), TestEnvironment.MarketFile("F-F_Research_Data_Factors_daily.CSV"));

    public static (Matrix<double> Returns, Matrix<double> Factors) Market(
        int assets = 30, int days = 120, int factors = 3) =>
        Draw.Market(assets, days, factors, Tails.Normal, new Random(7));

    public static FactorModel Model(FitOptions? options = null)
    {
        (Matrix<double> returns, Matrix<double> factors) = Market();
        return Dense.Fit(returns, factors, options);
    }

    /// <summary>The action throws, with a message that holds every one of some phrases.</summary>
    public static void Refuses<TException>(Action action, params string[] phrases)
        where TException : Exception
    {
        string message = Assert.ThrowsAny<TException>(action).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message));
    }

    public static void Refuses(Action action, params string[] phrases) => Refuses<ArgumentException>(action, phrases);
}
