using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

public sealed class BrokenDayTests
{
    private const int Rows = 250;

    public static TheoryData<FitWarningKind, double, int> Feeds => new()
    {
        { ZeroDays, 0, 1 },
        { ZeroDays, 0, 5 },
        { ZeroDays, 0, 60 },
        { RepeatedDays, 0, 1 },
        { RepeatedDays, 0, 3 },
        { DaysInOtherUnit, 100, 1 },
        { DaysInOtherUnit, 100, 90 },
        { DaysInOtherUnit, 0.01, 1 },
        { DaysInOtherUnit, 0.01, 20 },
    };

    [Theory]
    [MemberData(nameof(Feeds))]
    public void Broken_days_are_named_in_any_unit_with_a_rate_and_with_a_few_assets_still_right(
        FitWarningKind kind, double times, int days)
    {
        foreach ((int assets, int right) in new[] { (12, 0), (30, 2), (300, 20) })
        {
            foreach (int first in new[] { 101, Rows - days })
            {
                FaultyMarket market = new(assets, Rows, seed: first);
                foreach (double[] series in market.Returns.Values.Skip(right))
                {
                    for (int day = first; day < first + days; day++)
                    {
                        series[day] = kind == RepeatedDays ? series[day - 1] : times * series[day];
                    }
                }

                for (int form = 0; form < 8; form++)
                {
                    Panel returns = market.ReturnPanel(form % 2 == 0 ? 1 : 100, form / 2 % 2 == 0, form >= 4);
                    FitWarning found = Assert.Single(Found(returns));
                    Assert.Equal(
                        (assets, form, kind, times, first, first + days - 1),
                        (assets, form, found.Kind, found.Value, found.FirstDay!.Value, found.LastDay!.Value));
                }
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(12)]
    public void A_small_universe_with_coarse_or_thin_prices_raises_no_alarm(int assets)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            FaultyMarket market = new(assets, Rows, seed: seed);
            foreach (string name in market.Returns.Keys.ToArray())
            {
                market.Idle(name, _ => market.Uniform() < seed % 4 * 0.2);
                market.Returns[name] = [.. market.Returns[name].Select(value => Math.Round(value, 3))];
            }

            Assert.Empty(Found(market.ReturnPanel(lessRate: seed % 3 == 0)));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void A_crash_and_two_falls_by_the_limit_are_no_faults(int assets)
    {
        FaultyMarket market = new(assets, Rows);
        foreach (double[] series in market.Returns.Values)
        {
            (series[100], series[101], series[^1]) = (-0.1, -0.1, (6 * series[^1]) - 0.3);
        }

        Assert.Empty(Found(market.ReturnPanel()));
    }

    [Fact]
    public void What_was_found_in_the_files_is_said_once_and_first_when_a_day_is_left_out()
    {
        FaultyMarket market = new(30, Rows);
        foreach (double[] series in market.Returns.Values)
        {
            series[101] = 0;
        }

        Panel returns = market.ReturnPanel();
        returns.SourceWarnings = ["First.", "Second."];
        FactorModel model = FactorModel.Fit(returns, null, new() { ForecastHorizon = 21 });

        Assert.Equal(Rows - 1, model.Diagnostics.Observations);
        Assert.Equal([SuspectData, SuspectData, ZeroDays], model.Warnings.Select(warning => warning.Kind));
        Assert.Equal(["First.", "Second."], model.Warnings.Take(2).Select(warning => $"{warning}"));
    }

    [Fact]
    public void Holidays_are_no_faults()
    {
        // Most of the assets rest for two days; one exchange is blank while the rest carry their prices; all are blank.
        FaultyMarket market = new(40, Rows);
        foreach ((int asset, double[] series) in market.Returns.Values.Index())
        {
            series.AsSpan(50, asset < 32 ? 2 : 0).Clear();
            (series[120], series[200]) = (asset < 8 ? double.NaN : 0, double.NaN);
        }

        Assert.Empty(Found(market.ReturnPanel()));
        Assert.Empty(Found(market.ReturnPanel(lessRate: true)));
    }

    [Fact]
    public void A_feed_that_rests_every_weekend_is_broken_only_when_it_rests_for_longer()
    {
        FaultyMarket market = new(20, Rows);
        foreach (double[] series in market.Returns.Values)
        {
            for (int day = 0; day < Rows; day++)
            {
                series[day] = day % 7 >= 5 || day is >= 72 and < 75 ? 0 : series[day];
            }
        }

        FitWarning found = Assert.Single(Found(market.ReturnPanel(dated: false)));
        Assert.Equal((ZeroDays, 72, 76), (found.Kind, found.FirstDay, found.LastDay));
    }

    [Fact]
    public void A_forecast_is_as_if_days_of_zeros_had_never_come_and_the_average_model_counts_them()
    {
        FaultyMarket market = new(20, Rows);
        market.Misprice("S003", 200, 100);
        Array.ForEach([.. market.Returns.Values], series => series.AsSpan(100, 5).Clear());
        (Panel returns, Panel factors) = (market.ReturnPanel(), market.FactorPanel());
        static Panel Without(Panel panel) => new(
            Enumerable.Range(0, panel.Count)
                .SelectMany(i => (double[])[.. panel.Series(i)[..100], .. panel.Series(i)[105..]])
                .ToArray(),
            panel.Names);

        FitOptions options = new() { ForecastHorizon = 1 };
        FactorModel model = FactorModel.Fit(returns, factors, options);
        double[] weights = Draw.Vector(20, new Random(1));
        Assert.Equal(
            FactorModel.Fit(Without(returns), Without(factors), options).Volatility(weights),
            model.Volatility(weights));
        FitWarning tick = Assert.Single(model.Warnings, warning => warning.Kind == BadTickLeftOut);
        Assert.Equal((200, market.Dates[200]), (tick.FirstDay, tick.FirstDate));
        Assert.StartsWith(
            "All or nearly all returns are zero from 2021-05-24 to 2021-05-28",
            Assert.Single(model.Warnings, warning => warning.Kind == ZeroDays).ToString());
        Assert.Equal(Rows, FactorModel.Fit(returns, factors).Diagnostics.Observations);
    }

    private static IEnumerable<FitWarning> Found(Panel returns) =>
        FactorModel.Fit(returns, null, new() { LatentFactors = 0, Threads = 1 })
            .Warnings.Where(warning => warning.Kind is ZeroDays or RepeatedDays or DaysInOtherUnit);
}
