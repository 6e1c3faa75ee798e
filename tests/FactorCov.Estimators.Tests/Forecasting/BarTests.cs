namespace FactorCov.Estimators.Tests;

public sealed class BarTests
{
    private const int Assets = 20, Bars = 78, Sessions = 60;

    // Of the equal-weighted portfolio, over a day and its night.
    private static readonly double Daily = Math.Sqrt((0.01 * 0.01) + (0.015 * 0.015 / Assets));

    [Theory]
    [InlineData(0, 1, false)]
    [InlineData(0, 1, true)]
    [InlineData(0, Bars, false)]
    [InlineData(1, 1, false)]
    [InlineData(Bars - 1, 1, false)]
    [InlineData(Bars - 1, 1, true)]
    [InlineData(40, 12, false)]
    [InlineData(6, 12, false)]
    public void The_forecast_is_that_of_the_bars_ahead_with_or_without_a_night(int barsLeft, int horizon, bool observed)
    {
        double Share(int bar) => (bar == 0 ? 1.0 / 3 : 0) + (2.0 / 3 / Bars);
        double share = Enumerable.Range(Bars - barsLeft, horizon).Average(bar => Share(bar % Bars));
        Close.To(1, Forecast(Share, barsLeft, horizon, observed) / (Daily * Math.Sqrt(share)), 0.15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Bars / 2)]
    public void A_busy_close_and_a_calm_midday_are_followed(int barsLeft)
    {
        static double Share(int bar) => (1 + (8 * Math.Pow((2.0 * bar / Bars) - 1, 2))) / Bars;
        Close.To(1, Forecast(Share, barsLeft, 1, false) / (Daily * Math.Sqrt(Share(Bars - barsLeft))), 0.2);
    }

    /// <summary>The geometric mean over a few markets, since one forecast of a bar is good only to a fifth.</summary>
    private static double Forecast(Func<int, double> share, int barsLeft, int horizon, bool observed) => Math.Exp(
        Enumerable.Range(1, 8).Average(seed =>
        {
            int rows = (Bars * Sessions) - barsLeft;
            double[,] noise = Draw.Matrix(rows, Assets + 1, new Random(seed)).ToArray();
            (double[,] returns, double[,] market) = (new double[rows, Assets], new double[rows, 1]);
            DateTime[] times = new DateTime[rows];
            for (int row = 0; row < rows; row++)
            {
                (int day, int bar) = Math.DivRem(row, Bars);
                times[row] = new DateTime(2024, 1, 1, 9, 35, 0).AddDays(day + (day / 5 * 2)).AddMinutes(5 * bar);
                market[row, 0] = Math.Sqrt(share(bar)) * 0.01 * noise[row, Assets];
                for (int asset = 0; asset < Assets; asset++)
                {
                    returns[row, asset] = market[row, 0] + (Math.Sqrt(share(bar)) * 0.015 * noise[row, asset]);
                }
            }

            FactorModel model = FactorModel.Fit(
                Panel.FromRows(returns, dates: times),
                observed ? Panel.FromRows(market, ["Mkt"], times) : null,
                new() { ForecastHorizon = horizon, Threads = 1 });
            Assert.DoesNotContain(model.Warnings, warning => warning.Kind == FitWarningKind.DaysInOtherUnit);
            return Math.Log(model.Volatility([.. Enumerable.Repeat(1.0 / Assets, Assets)]));
        }));
}
