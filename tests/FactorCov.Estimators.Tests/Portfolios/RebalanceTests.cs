using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class RebalanceTests
{
    private const int Assets = 60;

    private readonly FactorModel _model = RebalanceCase.DrawModel(Assets, Hardships.None, new Random(3));
    private readonly RebalanceProblem _desk;

    public RebalanceTests() => _desk = new RebalanceProblem
    {
        ExpectedReturns = Normals(0.001, seed: 1),
        RiskAversion = 200,
        Holdings = Normals(0.02, seed: 2),
        Cost = 0.0005,
        Net = 0,
        MinimumWeight = -0.05,
        MaximumWeight = 0.05,
        Exposures = new Exposures(_model.Assets).WithLabels("sector", _model.Assets.Select((_, i) => $"S{i % 4}")),
        MaximumExposure = 0.01,
    };

    [Fact]
    public void Independent_assets_trade_to_the_edge_of_their_own_bands()
    {
        // Alone, an asset is best at (alpha -/+ cost) / (lambda variance), or at its holding if that lies between.
        FactorModel model = FactorModel.FromParts(new ModelParts
        {
            Assets = ["buy", "sell", "keep", "capped"],
            Factors = [],
            Loadings = [[], [], [], []],
            FactorCovariance = [],
            ResidualVariances = [1, 1, 1, 1],
        });
        RebalanceResult result = model.Rebalance(new()
        {
            ExpectedReturns = (double[])[1, -1, 0.3, 4],
            RiskAversion = 2,
            Holdings = (double[])[0.1, 0.1, 0.1, 0.1],
            Cost = 0.25,
            MaximumWeight = 0.7,
        });

        Close.To([0.375, -0.375, 0.1, 0.7], result.Weights, 1e-15);
        Assert.Equal((0, 0.7), (result.Trades[2], result.Weights[3]));
        RebalanceLimit limit = Assert.Single(result.Binding);
        Assert.Equal("'capped' at most 0.7", limit.ToString());
        Close.To(4 - 0.25 - (2 * 0.7), limit.ShadowPrice, 1e-15);
    }

    [Fact]
    public void Shadow_prices_are_the_slopes_of_the_objective()
    {
        RebalanceResult free = _model.Rebalance(_desk);
        double calmer = 0.8 * free.Volatility;
        Assert.All<(RebalanceLimitKind Kind, double Bound, Func<double, RebalanceProblem> With)>(
            [
                (RebalanceLimitKind.Net, 0.013, x => _desk with { Net = x }),
                (RebalanceLimitKind.MaximumGross, 0.8 * free.Gross, x => _desk with { MaximumGross = x }),
                (RebalanceLimitKind.MaximumTurnover, 0.8 * free.Turnover, x => _desk with { MaximumTurnover = x }),
                (RebalanceLimitKind.MaximumVolatility, calmer, x => _desk with { MaximumVolatility = x }),
            ],
            limit =>
            {
                double step = 1e-6 * limit.Bound;
                RebalanceResult At(double bound) => _model.Rebalance(limit.With(bound));
                Close.To(
                    (At(limit.Bound - step).Objective - At(limit.Bound + step).Objective) / (2 * step),
                    At(limit.Bound).Binding.Single(binding => binding.Kind == limit.Kind).ShadowPrice,
                    1e-5);
            });
    }

    [Fact]
    public void Money_gives_the_same_portfolio_as_weights()
    {
        const double Capital = 2.5e9;
        RebalanceResult weights = _model.Rebalance(_desk), money = _model.Rebalance(_desk with
        {
            RiskAversion = 200 / Capital,
            Holdings = Normals(0.02 * Capital, seed: 2),
            MinimumWeight = -0.05 * Capital,
            MaximumWeight = 0.05 * Capital,
            MaximumExposure = 0.01 * Capital,
        });

        Close.To(weights.Weights, [.. money.Weights.ToArray().Select(amount => amount / Capital)], 1e-12);
        Assert.Equal(weights.Trades.Count(0.0), money.Trades.Count(0.0));
        Assert.InRange(weights.Trades.Count(0.0), 5, Assets - 5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.0005)]
    public void An_optimal_book_does_not_trade_at_all(double cost)
    {
        RebalanceProblem problem = _desk with { Cost = cost };
        problem = problem with { Holdings = _model.Rebalance(problem).Weights.ToArray() };

        Assert.Equal(0, _model.Rebalance(problem).Turnover);
    }

    [Fact]
    public void The_released_optimisers_are_special_cases()
    {
        double[] expected = new double[Assets];
        _model.MeanVariance(_desk.ExpectedReturns.Span, 200, expected);

        Close.To(
            expected,
            _model.Rebalance(new() { ExpectedReturns = _desk.ExpectedReturns, RiskAversion = 200, Net = 1 }).Weights,
            1e-12);
    }

    [Fact]
    public void A_conflict_names_the_limits_at_fault_and_no_others()
    {
        RebalanceResult result = _model.Rebalance(_desk with
        {
            MaximumExposure = double.PositiveInfinity,
            MaximumGross = 0.5,
            Limits = [new("sector=S0", -1, 1), new("sector=S1", 0.3, 0.4)],
        });

        Assert.Equal(
            "These limits cannot all hold: net 0; 'sector=S1' at least 0.3; gross at most 0.5.", result.ToString());
        Assert.Equal((RebalanceStatus.Infeasible, 3), (result.Status, result.Conflict.Count));
        Refuses<InvalidOperationException>(() => _ = result.Weights.Length, "cannot all hold");
    }

    [Fact]
    public void Crowds_of_bounds_and_bounds_that_cross_are_conflicts_too()
    {
        Assert.Contains(
            "net 1; 60 maximum weights ('A0' at most 0.01,", Solve(new() { Net = 1, MaximumWeight = 0.01 }));
        Assert.Contains(
            "'A0' at least 0.2; 'A0' at most 0.1.", Solve(new() { MinimumWeight = 0.2, MaximumWeight = 0.1 }));
        Assert.EndsWith(
            "volatility at most 1E-06; net 1.", Solve(new() { Net = 1, MaximumGross = 9, MaximumVolatility = 1e-6 }));

        string Solve(RebalanceProblem problem) => _model.Rebalance(problem).ToString();
    }

    [Fact]
    public void Limits_that_only_just_hold_and_only_just_fail_are_told_apart()
    {
        RebalanceProblem capped = new() { Net = 1, ExpectedReturns = _desk.ExpectedReturns, MinimumWeight = 0 };
        double least = _model.Rebalance(capped with { ExpectedReturns = default }).Volatility;
        foreach (double gap in (double[])[0, 1e-15, 1e-14, 1e-13, 1e-12, 3e-12, 1e-11, 1e-10, 1e-9, 1e-6])
        {
            foreach (double side in (double[])[1 - gap, 1 + gap])
            {
                Assert.All<RebalanceProblem>(
                    [
                        capped with { MaximumWeight = side / Assets },
                        capped with { MaximumGross = side },
                        capped with { MaximumVolatility = side * least },
                    ],
                    problem =>
                    {
                        bool isSolved = _model.Rebalance(problem).Status == RebalanceStatus.Optimal;
                        Assert.True(side >= 1 ? isSolved : gap < 1e-10 || !isSolved, $"{side}");
                    });
            }
        }
    }

    [Fact]
    public void Without_risk_aversion_something_else_must_stop_the_return()
    {
        RebalanceProblem greedy = new() { ExpectedReturns = _desk.ExpectedReturns, RiskAversion = 0, Net = 0 };
        double[] alpha = greedy.ExpectedReturns.ToArray();

        Assert.Equal(RebalanceStatus.Unbounded, _model.Rebalance(greedy).Status);
        Assert.Equal(0, _model.Rebalance(greedy with { Cost = 0.1 }).Gross);
        Close.To(alpha.Min() - alpha.Max(), _model.Rebalance(greedy with { MaximumGross = 2 }).Objective, 1e-12);
        Close.To(0.01, _model.Rebalance(greedy with { MaximumVolatility = 0.01 }).Volatility, 1e-11);
    }

    [Fact]
    public void An_asset_that_has_stopped_stays_at_its_holding()
    {
        double[] holdings = _desk.Holdings.ToArray();
        holdings[7] = 0.08;
        RebalanceCase.Stop(_model, 7);
        RebalanceProblem problem = _desk with { Holdings = holdings };
        RebalanceResult result = _model.Rebalance(problem);

        Optimality.Check(new(_model, problem), result);
        Assert.Equal(0.08, result.Weights[7]);
        Assert.Contains("'A7' stopped at 0.08", _model.Rebalance(problem with { MaximumGross = 0.07 }).ToString());
    }

    [Fact]
    public void A_model_with_no_inverse_is_refused_unless_its_riskless_asset_is_fixed_or_cash()
    {
        FactorModel model = FactorModel.FromParts(new ModelParts
        {
            Assets = ["stock", "cash"],
            Factors = ["market"],
            Loadings = [[1], [0]],
            FactorCovariance = [[1e-4]],
            ResidualVariances = [1e-4, 0],
        });
        RebalanceProblem problem = new() { Net = 1, MinimumWeights = (double[])[0, 0.25] };

        Close.To([0, 1], model.Rebalance(problem).Weights, 1e-15);
        model.Declare("cash", AssetStatus.Trading);
        Refuses<InvalidOperationException>(() => model.Rebalance(problem), "'cash'");
        Close.To([0.75, 0.25], model.Rebalance(problem with { MaximumWeights = (double[])[1, 0.25] }).Weights, 1e-15);
    }

    [Fact]
    public void A_model_too_large_to_factor_gives_the_same_answer()
    {
        RebalanceProblem problem =
            new() { Net = 1, MinimumWeight = 0, Holdings = Normals(0.1, 1).AsMemory(0, 30), Cost = 1e-6 };
        FactorModel iterative = Model(new() { MemoryBudget = 0 });

        Close.To(Model().Rebalance(problem).Weights, iterative.Rebalance(problem).Weights, 1e-9);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        double[] bad = new double[Assets];
        bad[5] = double.NaN;
        Refuses(() => _model.Rebalance(new() { ExpectedReturns = bad }), "'A5'", "ExpectedReturns");
        Refuses(() => _model.Rebalance(new() { MaximumWeights = bad }), "'A5'", "NaN");
        Refuses(() => _model.Rebalance(new() { Holdings = new double[3] }), "3 values", "Holdings");
        Refuses(() => _model.Rebalance(new() { Costs = Normals(1, 1) }), "cost of trading");
        Refuses(() => _model.Rebalance(new() { MaximumExposure = 1 }), "need the exposures");
        Refuses(() => _model.Rebalance(_desk with { Limits = [new("sector=S9", 0, 1)] }), "'sector=S9'", "'sector=S0'");
        Refuses(() => _ = new RebalanceProblem { RiskAversion = -1 }, "RiskAversion");
        Refuses(() => _ = new RebalanceProblem { MaximumVolatility = double.NaN }, "MaximumVolatility");
    }

    [Fact]
    public void A_rebalancer_outlives_a_cancellation_and_a_conflict()
    {
        Rebalancer rebalancer = new();
        RebalanceResult result = rebalancer.Solve(_model, _desk);
        double[] expected = result.Weights.ToArray();

        Assert.Throws<OperationCanceledException>(() => rebalancer.Solve(_model, _desk, new CancellationToken(true)));
        Refuses<InvalidOperationException>(() => _ = result.Weights.Length, "did not finish");
        Assert.Equal(RebalanceStatus.Infeasible, rebalancer.Solve(_model, _desk with { Net = 1 }).Status);
        Assert.Equal(expected, rebalancer.Solve(_model, _desk).Weights.ToArray());
    }

    [Fact]
    public void Redundant_limits_carry_no_vast_prices_over_from_an_earlier_problem()
    {
        RebalanceProblem neutral = _desk with { MaximumExposure = 0 };
        RebalanceProblem eager = _desk with { ExpectedReturns = Normals(1e6, seed: 4), Net = null };
        Rebalancer rebalancer = new();
        rebalancer.Solve(_model, eager);

        RebalanceResult result = rebalancer.Solve(_model, neutral);

        Close.To(_model.Rebalance(neutral).Weights, result.Weights, 1e-12);
        Assert.All(result.Binding, limit => Close.AtMost(0.1, Math.Abs(limit.ShadowPrice)));
    }

    [Fact]
    public void A_warm_solve_starts_from_the_last_answer_and_allocates_nothing()
    {
        double[] alpha = _desk.ExpectedReturns.ToArray();
        RebalanceProblem problem = _desk with { ExpectedReturns = alpha, Limits = [new("sector=S1", 0, 0.01)] };
        Rebalancer rebalancer = new();
        rebalancer.Solve(_model, problem);
        int cold = rebalancer.Solver.Work.Faces, tick = 0;

        Assert.Equal(0, Allocations.OnThisThread(() =>
        {
            alpha[tick++] *= 1.01;
            rebalancer.Solve(_model, problem);
        }));
        Assert.InRange(rebalancer.Solver.Work.Faces, 1, cold / 2);
        Assert.All<RebalanceProblem>(
            [problem with { MaximumVolatility = 0.001 }, problem with { RiskAversion = 0 }, problem with { Net = 1 }],
            hard => Assert.Equal(0, Allocations.OnThisThread(() =>
            {
                rebalancer.Solver.Reset();
                rebalancer.Solve(_model, hard);
            })));
    }

    private static double[] Normals(double scale, int seed) =>
        [.. Draw.Vector(Assets, new Random(seed)).Select(x => scale * x)];
}
