using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

/// <summary>Cash, fees, active limits and soft limits, on problems small enough to solve by hand.</summary>
public class DeskTermTests
{
    private static readonly RebalanceProblem Tracker = new()
    {
        Benchmark = (double[])[0.25, 0.25, 0.25, 0.25],
        Holdings = (double[])[0.4, 0.3, 0.2, 0.1],
        Net = 1,
        MinimumWeight = 0,
        Exposures = new Exposures(["A", "B", "C", "D"]).WithLabels("sector", ["X", "X", "Y", "Y"]),
        MaximumActiveExposure = 0.05,
        MaximumTurnover = 0.1,
    };

    private readonly FactorModel _stocks = Independent(1, 1, 1, 1), _withCash = Independent(1, 1, 0);

    [Fact]
    public void Soft_exposures_give_way_by_the_least_and_the_best_of_those_portfolios_is_chosen()
    {
        RebalanceResult result = _stocks.Rebalance(Tracker with { Soften = SoftLimits.Exposures });

        // Any 5% from X to Y leaves the same breach. That from A to D tracks best.
        Close.To([0.35, 0.3, 0.2, 0.15], result.Weights, 1e-13);
        Assert.Equal(
            [
                "'sector=X' at most 0.55 (the benchmark has 0.5), missed by 0.1",
                "'sector=Y' at least 0.45 (the benchmark has 0.5), missed by 0.1",
            ],
            result.Breaches.Select(limit => limit.ToString()));
        Assert.Equal(RebalanceStatus.Infeasible, _stocks.Rebalance(Tracker).Status);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e6)]
    public void No_gain_buys_a_larger_breach(double alpha)
    {
        RebalanceResult result = _stocks.Rebalance(
            Tracker with { Soften = SoftLimits.Turnover, ExpectedReturns = (double[])[0, 0, 0, alpha] });

        RebalanceLimit limit = Assert.Single(result.Breaches);
        Assert.Equal((RebalanceLimitKind.MaximumTurnover, 0.1), (limit.Kind, limit.Bound));
        Close.To([0.2, 0.3], [limit.Breach, result.Turnover], 1e-12);
    }

    [Fact]
    public void A_limit_that_is_dear_to_keep_is_still_kept()
    {
        // A unit of the exposure costs 1e4 units of weight, which is far beyond the first penalty.
        RebalanceResult result = _stocks.Rebalance(new()
        {
            Exposures = new Exposures(_stocks.Assets).WithNumbers("tilt", [1, 1e-4, 0, 0]),
            MaximumWeights = (double[])[0, 20, 1, 1],
            Limits = [new("tilt", 1e-3, 1)],
            Soften = SoftLimits.Exposures,
        });

        Assert.Empty(result.Breaches);
        Close.To([0, 10, 0, 0], result.Weights, 1e-10);
    }

    [Fact]
    public void Soft_limits_that_can_hold_change_nothing()
    {
        RebalanceProblem easy = Tracker with { MaximumTurnover = 0.35 };
        RebalanceResult result = _stocks.Rebalance(easy with { Soften = SoftLimits.Exposures | SoftLimits.Turnover });

        Close.To(_stocks.Rebalance(easy).Weights, result.Weights, 1e-14);
        Assert.Empty(result.Breaches);
    }

    [Fact]
    public void Hard_limits_never_give_way_and_only_they_are_named()
    {
        RebalanceResult result = _stocks.Rebalance(
            Tracker with { Soften = SoftLimits.Exposures | SoftLimits.Turnover, MaximumGross = 0.9 });

        Assert.Equal("These limits cannot all hold: net 1; gross at most 0.9.", result.ToString());
    }

    [Fact]
    public void A_soft_volatility_gives_way_to_the_least_and_a_hard_one_widens_other_breaches()
    {
        RebalanceProblem calm = Tracker with { MaximumActiveExposure = 1, MaximumVolatility = 0.1 };

        RebalanceResult soft = _stocks.Rebalance(calm with { Soften = SoftLimits.Volatility });
        RebalanceResult hard = _stocks.Rebalance(calm with { Soften = SoftLimits.Turnover });

        Close.To(Math.Sqrt(0.025) - 0.1, Assert.Single(soft.Breaches).Breach, 1e-10);
        Close.To([0.1, 0.1], [Assert.Single(hard.Breaches).Breach, hard.Volatility], 1e-10);
    }

    [Fact]
    public void Soft_limits_that_cross_are_both_reported()
    {
        RebalanceResult result = _stocks.Rebalance(new()
        {
            Exposures = Tracker.Exposures,
            Limits = [new("sector=X", 0.6, 1), new("sector=X", 0, 0.4)],
            ExpectedReturns = (double[])[0.25, 0.25, 0, 0],
            Soften = SoftLimits.Exposures,
        });

        Close.To([0.1, 0.1], [.. result.Breaches.Select(limit => limit.Breach)], 1e-13);
    }

    [Fact]
    public void Cash_is_spent_with_no_cost_turnover_or_gross_of_its_own()
    {
        RebalanceProblem problem = new()
        {
            ExpectedReturns = (double[])[0.4, 0.2, 0],
            Holdings = (double[])[0, 0, 1],
            Cost = 0.1,
            Net = 1,
        };
        RebalanceResult result = _withCash.Rebalance(problem);

        Close.To([0.3, 0.1, 0.6], result.Weights, 1e-14);
        Close.To([0.4, 0.4], [result.Turnover, result.Gross], 1e-14);
        Close.To([0.2, 0, 0.8], _withCash.Rebalance(problem with { MaximumTurnover = 0.2 }).Weights, 1e-14);
        Close.To(
            [0.35, 0.15, 0.5],
            _withCash.Rebalance(problem with { MaximumWeights = (double[])[1, 1, 0.5] }).Weights,
            1e-14);
    }

    [Fact]
    public void Cash_earns_its_alpha_and_pays_its_fee_and_is_unbounded_with_no_net()
    {
        RebalanceProblem problem = new() { ExpectedReturns = (double[])[1, 1, 0.1], Net = 1 };

        Close.To([0.9, 0.9, -0.8], _withCash.Rebalance(problem).Weights, 1e-14);
        Close.To(
            [0.7, 0.7, -0.4], _withCash.Rebalance(problem with { BorrowFees = (double[])[0, 0, 0.2] }).Weights, 1e-14);
        Assert.Equal(RebalanceStatus.Unbounded, _withCash.Rebalance(problem with { Net = null }).Status);
    }

    [Theory]
    [InlineData(507, 38)]
    [InlineData(1845, 36)]
    [InlineData(2559, 13)]
    public void Soft_limits_and_cash_are_solved_beside_volatilities_a_million_apart(int seed, int hardships)
    {
        RebalanceCase given = RebalanceCase.Of(seed, 40, (Hardships)hardships, (DeskTerms)seed & DeskTerms.All);

        Optimality.Check(given, given.Model.Rebalance(given.Problem));
    }

    [Theory]
    [InlineData(1, 1, "net at most 1")]
    [InlineData(0.1, 0.8, "net at least 0.8")]
    [InlineData(0.225, 0.9, null)]
    public void The_net_can_be_a_range(double alpha, double net, string? binding)
    {
        RebalanceResult result = _stocks.Rebalance(
            new() { ExpectedReturns = (double[])[alpha, alpha, alpha, alpha], MinimumNet = 0.8, MaximumNet = 1 });

        Close.To(net, result.Weights.ToArray().Sum(), 1e-14);
        Assert.Equal(binding, result.Binding.Select(limit => limit.ToString()).SingleOrDefault());
    }

    [Fact]
    public void A_fee_shrinks_or_closes_a_short_and_leaves_a_long_alone()
    {
        RebalanceResult result = _stocks.Rebalance(new()
        {
            ExpectedReturns = (double[])[-0.5, -0.1, 0.5, -0.5],
            Holdings = (double[])[0, -1, 0, 0],
            BorrowFees = (double[])[0.2, 0.2, 0.2, 0],
        });

        Close.To([-0.3, 0, 0.5, -0.5], result.Weights, 1e-15);
        Assert.Equal(0, result.Weights[1]);
        Close.To(-(0.09 + 0.25 + 0.25) / 2, result.Objective, 1e-15);
    }

    [Fact]
    public void A_cost_is_spread_over_the_holding_period()
    {
        RebalanceProblem problem = new() { ExpectedReturns = (double[])[0.3, 0, 0, 0], Cost = 1 };

        Assert.Equal(0, _stocks.Rebalance(problem).Turnover);
        Close.To([0.2, 0, 0, 0], _stocks.Rebalance(problem with { HoldingPeriod = 10 }).Weights, 1e-15);
    }

    [Fact]
    public void Active_bounds_and_plain_ones_both_apply()
    {
        RebalanceResult result = _stocks.Rebalance(new()
        {
            ExpectedReturns = (double[])[1, -1, -1, 1],
            Benchmark = (double[])[0.5, 0.3, 0.05, 0.15],
            MinimumWeight = 0,
            MaximumWeight = 0.55,
            MaximumActiveWeight = 0.1,
        });

        Close.To([0.55, 0.2, 0, 0.25], result.Weights, 1e-15);
        Assert.Equal([null, 0.3, null, 0.15], result.Binding.Select(limit => limit.Benchmark));
    }

    [Fact]
    public void A_declared_status_decides_what_trades_and_a_stuck_holding_is_reported()
    {
        RebalanceProblem problem = new() { Net = 1, MinimumWeight = 0.01 };
        RebalanceCase.Stop(_stocks, 3);

        RebalanceResult halted = _stocks.Rebalance(problem);
        _stocks.Declare("D", AssetStatus.Trading);

        Assert.EndsWith("These limits do not hold: 'D' at least 0.01, missed by 0.01.", halted.ToString());
        Close.To([0.25, 0.25, 0.25, 0.25], _stocks.Rebalance(problem).Weights, 1e-15);
    }

    [Fact]
    public void A_minimum_on_a_listing_that_has_never_traded_is_a_conflict_until_it_is_declared()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(assets: 20, days: 200);
        double[] returns = [.. Enumerable.Range(0, 20).SelectMany(asset => market.Returns.Series(asset).ToArray())];
        returns.AsSpan(0, 200).Fill(double.NaN);
        FactorModel model = FactorModel.Fit(
            new Panel(returns, market.Returns.Names), factors: null, new FitOptions { ForecastHorizon = 21 });
        RebalanceProblem problem = new() { Net = 1, MinimumWeight = 0.01 };

        Assert.Equal(
            [RebalanceLimitKind.MinimumWeight, RebalanceLimitKind.Stopped],
            model.Rebalance(problem).Conflict.Select(limit => limit.Kind));
        model.Declare(model.Assets[0], AssetStatus.Trading);
        Close.AtLeast(0.01, model.Rebalance(problem).Weights[0]);
    }

    [Fact]
    public void Bad_terms_are_refused_by_name()
    {
        Refuses(() => _stocks.Rebalance(new() { BorrowFees = (double[])[0, -1, 0, 0] }), "fee for borrowing 'B'");
        Refuses(() => _stocks.Rebalance(new() { BorrowFees = (double[])[0, double.NaN, 0, 0] }), "'B'", "BorrowFees");
        Refuses(() => _stocks.Rebalance(new() { MaximumActiveWeight = 1 }), "need a benchmark");
        Refuses(() => _stocks.Rebalance(Tracker with { Exposures = null }), "need the exposures");
        Refuses(
            () => _stocks.Rebalance(Tracker with { MinimumActiveWeights = (double[])[0, 0, double.NaN, 0] }),
            "active weight of 'C'");
        Refuses(() => _ = new RebalanceProblem { HoldingPeriod = 0 }, "HoldingPeriod");
        Refuses(() => _ = new RebalanceProblem { Soften = (SoftLimits)16 }, "Soften");
    }

    [Theory]
    [InlineData(SoftLimits.Exposures)]
    [InlineData(SoftLimits.Turnover)]
    [InlineData(SoftLimits.Exposures | SoftLimits.Volatility)]
    public void A_warm_solve_that_gives_way_allocates_nothing(SoftLimits soft)
    {
        RebalanceProblem problem =
            Tracker with { Soften = soft, MaximumVolatility = 0.16, ActiveLimits = [new("sector=Y", 0, 1)] };
        Rebalancer rebalancer = new();
        Assert.NotEmpty(rebalancer.Solve(_stocks, problem).Breaches);

        Assert.Equal(0, Allocations.OnThisThread(() => rebalancer.Solve(_stocks, problem)));
    }

    [Fact]
    public void Each_instrument_gains_what_the_hedge_would_lose_without_it_and_cash_is_no_hedge()
    {
        FactorModel model = RebalanceCase.DrawModel(12, Hardships.None, new Random(1));
        double[] weights = Draw.Vector(12, new Random(2)), gains = new double[4], amounts = new double[4];
        int[] instruments = [7, 2, 5, 9];
        model.Declare("A2", AssetStatus.Cash);

        model.HedgeGains(weights, instruments, gains);

        double all = model.Hedge(weights, instruments, amounts).Volatility;
        double Without(int asset) => model.Hedge(weights, [.. instruments.Except([asset])], new double[3]).Volatility;
        Close.To([.. instruments.Select(asset => Without(asset) - all)], gains, 1e-10);
        Assert.Equal([false, true, false, false], amounts.Select(amount => amount == 0));
    }

    private static FactorModel Independent(params double[] variances) => FactorModel.FromParts(new ModelParts
    {
        Assets = [.. variances.Select((_, asset) => $"{(char)('A' + asset)}")],
        Factors = [],
        Loadings = [.. variances.Select(_ => Array.Empty<double>())],
        FactorCovariance = [],
        ResidualVariances = variances,
    });
}
