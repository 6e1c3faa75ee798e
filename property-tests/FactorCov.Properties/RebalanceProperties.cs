using FsCheck;

namespace FactorCov.Properties;

public class RebalanceProperties
{
    [SeededProperty(MaxTest = 400)]
    public void An_answer_is_optimal_and_a_conflict_has_no_limit_to_spare(DoNotSize<int> seed)
    {
        RebalanceCase given = RebalanceCase.Of(seed.Item, mostAssets: 50, (Hardships)seed.Item & Hardships.All);
        RebalanceResult result = given.Model.Rebalance(given.Problem);
        Check(given, result);
        if (result.Conflict.Count is > 0 and < 10)
        {
            Assert.All(result.Conflict, limit =>
            {
                RebalanceCase eased = given.WithOnly(result.Conflict.Except([limit]));
                Optimality.Check(eased, eased.Model.Rebalance(eased.Problem));
            });
        }
    }

    [SeededProperty(MaxTest = 400)]
    public void Soft_limits_give_way_only_in_a_conflict_and_alike_from_any_start(DoNotSize<int> seed)
    {
        Random random = new(seed.Item);
        Hardships hardships = (Hardships)random.Next() & Hardships.All & ~Hardships.Scales;
        RebalanceCase given = RebalanceCase.Of(seed.Item, 40, hardships, (DeskTerms)random.Next() & DeskTerms.All);
        Rebalancer rebalancer = new();
        RebalanceResult cold = given.Model.Rebalance(given.Problem);
        rebalancer.Solve(given.Model, given.Problem with { Soften = SoftLimits.Exposures | SoftLimits.Turnover });
        RebalanceResult warm = rebalancer.Solve(given.Model, given.Problem);

        Assert.Equal(cold.Status, warm.Status);
        if (cold.Status == RebalanceStatus.Optimal)
        {
            Optimality.Check(given, cold);
            Optimality.Check(given, warm);
            Close.To(given.TotalBreach(cold), given.TotalBreach(warm), 1e-9, cold.Gross + cold.Turnover);
            Assert.Equal(
                cold.Breaches.Count > 0 ? RebalanceStatus.Infeasible : RebalanceStatus.Optimal,
                given.Model.Rebalance(given.Problem with { Soften = SoftLimits.None }).Status);
        }
    }

    [SeededProperty]
    public void A_rebalancer_answers_alike_whatever_it_solved_before(DoNotSize<int> seed)
    {
        Random random = new(seed.Item);
        Hardships hardships = (Hardships)seed.Item & Hardships.All;
        Rebalancer rebalancer = new();
        FactorModel model = RebalanceCase.DrawModel(20, hardships, random);
        RebalanceProblem problem = RebalanceCase.DrawProblem(model, hardships, random);
        for (int turn = 0; turn < 6; turn++)
        {
            RebalanceResult result = rebalancer.Solve(model, problem);
            Check(new(model, problem), result);
            Assert.Equal(model.Rebalance(problem).Status, result.Status);
            model = turn % 3 == 0 ? RebalanceCase.DrawModel(20, hardships, random) : model;
            problem = turn % 3 == 1 ? RebalanceCase.DrawProblem(model, hardships, random)
                : turn % 3 == 2 && result.Status == RebalanceStatus.Optimal
                    ? problem with { Holdings = result.Weights.ToArray() }
                : problem;
        }
    }

    [Theory]
    [InlineData(-1120483233)] // No risk aversion, and the answer is a corner with a redundant limit.
    [InlineData(101982348)] // Variances 1e12 apart, which jam the first interior path.
    public void A_rebalancer_finishes_a_hard_sequence(int seed) =>
        A_rebalancer_answers_alike_whatever_it_solved_before(DoNotSize<int>.NewDoNotSize(seed));

    [SeededProperty]
    public void Iterating_in_place_of_factoring_is_as_exact(DoNotSize<int> seed)
    {
        Hardships hardships = (Hardships)seed.Item & Hardships.All & ~Hardships.Scales;
        RebalanceCase given = RebalanceCase.Of(seed.Item, mostAssets: 50, hardships);
        given.Model.State.MemoryBudget = 0;
        Check(given, given.Model.Rebalance(given.Problem));
    }

    private static void Check(RebalanceCase given, RebalanceResult result)
    {
        if (result.Status == RebalanceStatus.Optimal)
        {
            Optimality.Check(given, result);
        }
        else if (result.Status == RebalanceStatus.Infeasible)
        {
            Assert.Equal(result.Status, given.Model.Rebalance(given.WithOnly(result.Conflict).Problem).Status);
        }
        else
        {
            // Any ceiling on the gross binds, however high.
            Assert.Equal(0, given.Problem.RiskAversion);
            RebalanceProblem bounded = given.Problem with { ExpectedReturns = default, RiskAversion = 1 };
            double gross = 1e3 * (1 + given.Holdings.Sum(Math.Abs) + given.Model.Rebalance(bounded).Gross);
            Close.To(gross, given.Model.Rebalance(given.Problem with { MaximumGross = gross }).Gross, 1e-9);
        }
    }
}
