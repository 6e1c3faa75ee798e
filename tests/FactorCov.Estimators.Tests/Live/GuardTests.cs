using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

public sealed class GuardTests
{
    private const int Assets = 30, Window = 120;

    private static readonly FaultyMarket Market = new(Assets, 200);
    private static readonly Panel Returns = Market.ReturnPanel(), Factors = Market.FactorPanel();
    private static readonly double[] Weights = [.. Enumerable.Repeat(1.0 / Assets, Assets)];

    [Theory]
    [InlineData(DaysInOtherUnit, 1, null)]
    [InlineData(DaysInOtherUnit, 3, 1)]
    [InlineData(ZeroDays, 5, null)]
    [InlineData(ZeroDays, 5, 21)]
    [InlineData(RepeatedDays, 1, null)]
    [InlineData(RepeatedDays, 2, 1)]
    public void A_broken_feed_is_held_back_and_the_first_sound_day_brings_a_model_without_it(
        FitWarningKind kind, int days, int? horizon)
    {
        using RollingEstimator guarded = Started(horizon, 100), spared = Started(horizon, 100);
        double before = Volatility(guarded);
        for (int day = 100; day < 100 + days; day++)
        {
            double times = kind == ZeroDays ? 0 : 100;
            Push(guarded, kind == RepeatedDays ? 99 : day, kind == RepeatedDays ? 1 : times, day);
            Assert.False(guarded.TryRefit(out FitWarning fault));
            Assert.Equal((kind, Market.Dates[100], Market.Dates[day]), (fault.Kind, fault.FirstDate, fault.LastDate));
            Assert.Equal((1, before), (guarded.Version, Volatility(guarded)));
        }

        Push(guarded, 110);
        Push(spared, 110);
        Assert.True(guarded.TryRefit(out _));
        spared.Refit();
        Assert.Equal(Volatility(spared), Volatility(guarded));
        using ModelLease lease = guarded.Acquire();
        Assert.Equal(100, Assert.Single(lease.Model.Warnings, warning => warning.Kind == kind).FirstDay);
    }

    [Fact]
    public void A_day_that_is_corrected_or_withdrawn_lets_the_refit_through_and_a_plain_refit_overrules_the_guard()
    {
        using RollingEstimator estimator = Started(1, 100);
        double before = Volatility(estimator);
        Push(estimator, 100, 100);
        Assert.False(estimator.TryRefit(out _));
        estimator.Refit();
        Close.AtLeast(5 * before, Volatility(estimator));

        estimator.WithdrawLastDay();
        Assert.True(estimator.TryRefit(out _));
        Assert.Equal(before, Volatility(estimator));

        Push(estimator, 100, 100);
        estimator.Replace(0, Returns.Names, Returns.Row(100), Factors.Row(100));
        Assert.True(estimator.TryRefit(out _));
        using RollingEstimator spared = Started(1, 101);
        Assert.Equal(Volatility(spared), Volatility(estimator));
    }

    [Fact]
    public void A_restart_on_a_broken_day_still_gets_a_model()
    {
        using RollingEstimator estimator = Started(null, 100);
        Push(estimator, 100, 100);
        using MemoryStream file = new();
        estimator.Save(file);
        file.Position = 0;
        using RollingEstimator restored = RollingEstimator.Load(file, estimator.Options);
        Assert.True(restored.TryRefit(out _));
        Assert.Equal(Volatility(estimator), Volatility(restored));
    }

    [Fact]
    public void A_crash_goes_into_service_at_once()
    {
        using RollingEstimator estimator = Started(1, 100);
        double before = Volatility(estimator);
        estimator.Push([.. Returns.Row(100).Select(value => (5 * value) - 0.2)], [-0.2], Market.Dates[100]);
        Assert.True(estimator.TryRefit(out _));
        Close.AtLeast(3 * before, Volatility(estimator));
    }

    [Fact]
    public void A_model_under_review_is_seen_by_no_reader_and_is_published_only_if_accepted()
    {
        using RollingEstimator estimator = Started(1, 100);
        (double before, double offered) = (Volatility(estimator), 0);
        Push(estimator, 100, 3);
        FactorModel? kept = null;
        Assert.False(estimator.RefitIf(model =>
        {
            (kept, offered) = (model, model.Volatility(Weights));
            return Volatility(estimator) != before;
        }));
        Assert.Throws<InvalidOperationException>(() => kept!.Volatility(Weights));
        Assert.Throws<InvalidOperationException>(() => estimator.RefitIf(model => estimator.TryRefit(out _)));
        Assert.Equal((1, before), (estimator.Version, Volatility(estimator)));

        Assert.True(estimator.RefitIf(_ => true));
        Assert.Equal((2, offered), (estimator.Version, Volatility(estimator)));
        Assert.NotEqual(before, offered);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void The_first_broken_days_of_a_warm_estimator_allocate_nothing(int? horizon)
    {
        Assert.Equal(0, Allocations.Least(3, () =>
        {
            using RollingEstimator estimator = Started(horizon, Window);
            Assert.True(estimator.TryRefit(out _) && estimator.TryRefit(out _));
            double[] zeros = new double[Assets], sound = Returns.Row(150), factors = Factors.Row(150);
            double[] percent = [.. Returns.Row(151).Select(value => 100 * value)];
            Func<FactorModel, bool> refuse = _ => false;
            int held = 0;
            long bytes = Allocations.During(() =>
            {
                estimator.RefitIf(refuse);
                for (int day = 0; day < 3; day++)
                {
                    estimator.Push(day == 0 ? percent : day == 1 ? zeros : sound, factors, Market.Dates[150 + day]);
                    held += estimator.TryRefit(out _) ? 0 : 1;
                }
            });
            Assert.Equal(2, held);
            return bytes;
        }));
    }

    private static RollingEstimator Started(int? horizon, int days)
    {
        RollingEstimator estimator =
            new(Returns.Names, Factors.Names, Window, new() { ForecastHorizon = horizon, Threads = 1 });
        for (int day = 0; day < days; day++)
        {
            Push(estimator, day);
        }

        Assert.True(estimator.TryRefit(out _));
        return estimator;
    }

    private static void Push(RollingEstimator estimator, int day, double times = 1, int? dated = null) =>
        estimator.Push(
            [.. Returns.Row(day).Select(value => times * value)],
            [times * Factors[day, 0]],
            Market.Dates[dated ?? day]);

    private static double Volatility(RollingEstimator estimator)
    {
        using ModelLease lease = estimator.Acquire();
        return lease.Model.Volatility(Weights);
    }
}
