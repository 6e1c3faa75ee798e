using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public sealed class WindowTests : IDisposable
{
    private const int Window = 40;

    private static readonly SimulatedMarket Simulated = SimulatedMarket.Sectors(assets: 12, days: 130);
    private static readonly DateTime Start = new(2024, 1, 1);

    private readonly RollingEstimator _rolling = new(Simulated.Returns.Names.Take(9), Simulated.Factors.Names, Window);
    private int _today;

    public void Dispose() => _rolling.Dispose();

    [Fact]
    public void Assets_come_and_go_and_the_model_is_that_of_a_fresh_fit()
    {
        Push(70);
        IReadOnlyList<string> before = _rolling.Assets;
        _rolling.RetireAsset("A0002");
        _rolling.AddAsset("A0010", Simulated.Returns.Series(10)[..70]);
        AssertFresh();
        _rolling.AddAsset("A0002", Simulated.Returns.Series(2)[60..70]);
        _rolling.RetireAsset("A0000");
        Push(Window - 10);
        AssertFresh();
        Assert.Equal((9, "A0000", "A0002"), (before.Count, before[0], _rolling.Assets[^1]));
    }

    [Fact]
    public void A_wrong_tick_a_wrong_day_and_a_day_too_many_are_put_right()
    {
        Push(57);
        _rolling.Correct(daysAgo: 3, "A0001", 9.9);
        _rolling.Replace(daysAgo: Window - 1, ["A0004"], [1], [1, 2, 3]);
        _rolling.PushByName([], [], [0, 0, 0], new DateTime(2099, 1, 1));
        _rolling.WithdrawLastDay();
        _rolling.Replace(daysAgo: 0, [], [], [1, 2, 3]);
        Push(1);
        _rolling.Correct(Start.AddDays(53), "A0001", Simulated.Returns[53, 1]);
        _rolling.Replace(
            Start.AddDays(56), _rolling.Assets, Simulated.Returns.Row(56).AsSpan(..9), Simulated.Factors.Row(56));
        AssertFresh();
    }

    [Fact]
    public void A_change_that_is_refused_changes_nothing()
    {
        Refuses<InvalidOperationException>(_rolling.WithdrawLastDay, "no day");
        Push(50);
        DateTime last = Start.AddDays(49), next = last.AddDays(1);
        Refuses(() => _rolling.PushByName(["A0001", "BAX"], [0, 0], [0, 0, 0], next), "no asset 'BAX'");
        Refuses(() => _rolling.PushByName(["A0001", "A0001"], [double.NaN, 0], [0, 0, 0], next), "two returns");
        Refuses(() => _rolling.PushByName(["A0001"], [], [0, 0, 0], next), "0 returns for 1 names");
        Refuses(() => _rolling.Correct(Start, "A0001", 0), "no day 2024-01-01", "2024-01-11 to 2024-02-19");
        Refuses(() => _rolling.Correct(Window, "A0001", 0), "daysAgo");
        Refuses(() => _rolling.Correct(last, "A0001", double.PositiveInfinity), "'A0001'");
        Refuses(() => _rolling.Replace(last, ["A0001"], [0], [0, double.NaN, 0]), "'Size'");
        Refuses(() => _rolling.AddAsset("A0001"), "already");
        Refuses(() => _rolling.AddAsset("NEW", [double.NegativeInfinity]), "'NEW'");
        Refuses(() => _rolling.RetireAsset("NEW"), "no asset 'NEW'");
        using RollingEstimator single = new(["A"], [], Window);
        Refuses(() => single.RetireAsset("A"), "only asset");
        Assert.Equal(last, _rolling.LastDate);
        AssertFresh();
    }

    [Fact]
    public void New_options_take_effect_at_the_next_refit()
    {
        Push(50);
        AssertFresh();
        _rolling.Options = _rolling.Options with { LatentFactors = 2, HalfLife = 20 };
        AssertFresh();
    }

    [Fact]
    public void A_listing_takes_a_proxy_which_cannot_be_retired_under_it()
    {
        Push(50);
        _rolling.AddAsset("NEW");
        _rolling.Options = new() { ForecastHorizon = 1, Links = new(new AssetLink("NEW", "A0001", 1)) };
        Refuses(() => _rolling.RetireAsset("A0001"), "'A0001' is in a link");
        _rolling.Refit();
        using ModelLease lease = _rolling.Acquire();
        Assert.True(lease.Model.BasisOf(9) is { Returns: 0, IsLinked: true });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void Warm_days_allocate_nothing_after_a_listing_a_halt_and_a_delisting(int? horizon) =>
        Assert.Equal(0, Allocations.Least(3, () => BytesOfWarmDays(horizon)));

    [Fact]
    public void Changing_days_allocates_nothing()
    {
        Push(5);
        (string[] assets, double[] returns, double[] factors) = (["A0003", "A0001"], [0.01, 0.02], [0, 0, 0]);
        Assert.Equal(0, Allocations.OnThisThread(() =>
        {
            _rolling.PushByName(assets, returns, factors, Start.AddDays(9));
            _rolling.Correct(Start, "A0001", 0);
            _rolling.Replace(Start, assets, returns, factors);
            _rolling.WithdrawLastDay();
        }));
    }

    private static long BytesOfWarmDays(int? horizon)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(assets: 60, days: 300);
        (string[] names, double[] returns, double[] factors) =
            ([.. market.Returns.Names], new double[60], new double[3]);
        using RollingEstimator rolling =
            new(names[..^1], market.Factors.Names, window: 100, new() { ForecastHorizon = horizon });
        (Book? book, int today, int first, string[] trading) = (null, 0, 0, names[..^1]);
        void Roll(int days)
        {
            for (int end = today + days; today < end; today++)
            {
                market.Returns.CopyRowTo(today, returns);
                market.Factors.CopyRowTo(today, factors);
                rolling.PushByName(trading, returns.AsSpan(first, trading.Length), factors);
                if (today >= 100)
                {
                    rolling.Refit();
                    using ModelLease lease = rolling.Acquire();
                    (book ??= new Book(lease.Model)).CarryTo(lease.Model);
                }
            }
        }

        Roll(103);
        book!.Fill([0, 1], [1, 1]);
        rolling.RetireAsset(names[0]);
        rolling.AddAsset(names[^1]);
        (first, trading) = (2, names[2..]);
        Roll(3);

        // The listing comes of age, and the halted asset's history leaves the window.
        return Allocations.During(() => Roll(120));
    }

    private void Push(int days)
    {
        Panel returns = Simulated.Returns.Subset(_rolling.Assets.Reverse());
        for (int end = _today + days; _today < end; _today++)
        {
            _rolling.PushByName(
                returns.Names, returns.Row(_today), Simulated.Factors.Row(_today), Start.AddDays(_today));
        }
    }

    private void AssertFresh()
    {
        FactorModel fresh = FactorModel.Fit(
            Simulated.Returns.Subset(_rolling.Assets).Slice(_today - Window, Window),
            Simulated.Factors.Slice(_today - Window, Window),
            _rolling.Options);
        _rolling.Refit();
        using ModelLease lease = _rolling.Acquire();
        Assert.Equal(fresh.Assets, lease.Model.Assets);
        Assert.True(fresh.ToCovarianceMatrix().Equals(lease.Model.ToCovarianceMatrix()));
    }
}
