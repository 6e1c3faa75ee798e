using FactorCov.Kernels;
using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

public sealed class StillPriceTests
{
    private static readonly FitOptions Forecast = new() { ForecastHorizon = 21 };

    private static readonly string[] Stories =
        ["late", "two days old", "ends early", "labelled", "moved long ago", "moved once", "only a tick"];

    public static IEnumerable<object[]> Idle =>
        Stories.SelectMany(story => (object[][])[[story, false], [story, true]]);

    [Theory]
    [MemberData(nameof(Idle))]
    public void An_idle_stock_gets_its_peers_risk_and_is_marked(string story, bool lessRate)
    {
        FaultyMarket market = new(30, 1200);
        double[] idle = market.Returns["S003"];
        idle.AsSpan(story == "moved long ago" ? 100.. : ..).Clear();
        Range absent = story switch { "late" => ..700, "two days old" or "only a tick" => ..^2, _ => ..0 };
        idle.AsSpan(story == "ends early" ? 900.. : absent).Fill(double.NaN);
        idle[1196] = story == "moved once" ? -0.03 : idle[1196];
        if (story == "only a tick")
        {
            ((double[])[0, 0, 99, -0.99]).CopyTo(idle.AsSpan(^6));
        }

        FactorModel model = FactorModel.Fit(
            market.ReturnPanel(lessRate: lessRate),
            options: story == "labelled" ? Forecast with { Exposures = Labels(market, "Banks") } : Forecast);

        Assert.InRange(Math.Sqrt(model.AssetVariances[3]), 0.012, 0.045);
        Assert.True(model.IsInvertible && (model.BasisOf(3).HasStopped || story == "moved once"));
        Assert.Contains(model.Warnings, warning => warning is { Kind: FrozenPriceLeftOut, Asset: "S003" });
        Assert.DoesNotContain(model.Warnings, warning => warning.Kind == ConstantAsset);
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData(null, true)]
    [InlineData("Cash", false)]
    public void A_price_that_is_still_throughout_is_cash(string? label, bool lessRate)
    {
        FaultyMarket market = new(30, 300);
        Array.Clear(market.Returns["S003"]);

        FactorModel model = FactorModel.Fit(
            market.ReturnPanel(lessRate: lessRate), options: Forecast with { Exposures = Labels(market, label) });

        Assert.Equal(ConstantAsset, Assert.Single(Faults.Found(model)).Kind);
        Assert.InRange(Math.Sqrt(model.AssetVariances[3]), 0, 1e-3);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Falls_by_the_limit_after_a_freeze_stay_in_as_returns(bool lessRate, bool exact)
    {
        FaultyMarket market = new(30, 503);
        Array.Clear(market.Returns["S003"]);
        for (int day = 485, price = 50; day < 503; day++, price = (int)Math.Ceiling(0.9 * price))
        {
            market.Returns["S003"][day] = exact ? -0.1 : (Math.Ceiling(0.9 * price) / price) - 1;
        }

        using WorkerTeam team = new(1);
        (DataChecks checks, List<FitWarning> warnings) = (new(), []);
        checks.Run(Sample.Of(market.ReturnPanel(lessRate: lessRate), null), Forecast, warnings, team);

        Assert.Equal([new(3, 0, 485)], checks.Unreliable.ToArray());
        Assert.Equal((FrozenPriceLeftOut, false), (Assert.Single(warnings).Kind, checks.Stopped[3]));
    }

    private static Exposures Labels(FaultyMarket market, string? own) => new Exposures(market.Returns.Keys)
        .WithLabels("sector", market.Returns.Keys.Select((_, i) => i == 3 ? own : i < 15 ? "Banks" : "Mines"));
}
