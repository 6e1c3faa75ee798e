using FactorCov.Kernels;

namespace FactorCov.Estimators.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(0)]
    public void No_query_allocates(long memoryBudget)
    {
        FactorModel model = Fixture.Model(new() { LatentFactors = 2, MemoryBudget = memoryBudget });
        Random random = new(1);
        double[] w = Draw.Vector(30, random), b = Draw.Vector(30, random), many = Draw.Vector(900, random);
        double[] result = new double[30], square = new double[900], factors = new double[5], amounts = [1, -2];
        int[] assets = [1, 4];
        LossTail tail = LossTail.StudentT(5);
        Book book = new(model);
        Action[] direct =
            [() => model.LogDeterminant(), () => model.LogLikelihood(w), () => model.DrawScenarios(1, square)];
        Assert.All<Action>(
            [
                () => model.Variance(w),
                () => model.Variance(assets, amounts),
                () => model.Variances(many, result),
                () => model.TrackingError(w, b),
                () => model.Beta(w, b),
                () => model.ValueAtRisk(w, tail),
                () => model.ExpectedShortfall(w, tail),
                () => model.SplitVariance(w, factors),
                () => model.MarginalRisk(w, result),
                () => model.ComponentRisk(w, result),
                () => model.Multiply(w, result),
                () => model.Solve(w, result),
                () => model.MahalanobisDistance(w),
                () => model.ExpectedMoves(assets, amounts, result),
                () => model.MeanVariance(w, 2, result),
                () => model.MinimumVariance(0, 0.1, result),
                () => model.CopyCovarianceTo(square),
                () => model.CopyPrecisionTo(square),
                () => _ = (model.IndexOf("A7"), model.Diagnostics, model.Warnings.Count, model.Assets[3]),
                () => book.Fill(3, 1),
                () => book.Fill(assets, amounts),
                () => book.VarianceAfter(3, 1),
                () => book.VarianceAfter(assets, amounts),
                () => book.MoveTo(model),
                .. memoryBudget > 0 ? direct : [],
            ],
            query => Assert.Equal(0, Allocations.OnThisThread(query)));
    }

    [Fact]
    public void No_option_makes_a_warm_fit_allocate()
    {
        (Matrix<double> matrix, Matrix<double> factorMatrix) = Fixture.Market(assets: 90, days: 60);
        matrix.SetSubMatrix(0, 0, Matrix<double>.Build.Dense(20, 9, double.NaN));
        matrix.SetSubMatrix(0, 9, Matrix<double>.Build.Dense(60, 1, double.NaN));
        matrix.SetColumn(20, matrix.Column(21));
        matrix.SetColumn(22, factorMatrix.Column(0));
        (Panel returns, Panel? factors) = (Dense.Assets(matrix), Dense.Factors(factorMatrix));
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        Assert.All<FitOptions>(
            [
                new(),
                new() { Backend = DenseBackend.Managed, LatentBasis = LatentBasis.Covariance, HalfLife = 30 },
                new() { Rule = ThresholdRule.Hard, Repair = RepairMethod.Raise, Constant = 0.5 },
                new() { CrossValidate = true },
                new() { MemoryBudget = 0 },
                FitOptions.Paper(3),
            ],
            options =>
                Assert.Equal(0, Allocations.OnThisThread(() => workspace.Fit(returns, factors, options, storage))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Rolling_through_new_days_allocates_nothing_after_three_refits(int threads) =>
        Assert.Equal(0, Allocations.Least(4, () => BytesOfRollingOnANewEstimator(threads)));

    private static long BytesOfRollingOnANewEstimator(int threads)
    {
        const int Window = 100;
        (Matrix<double> returns, Matrix<double> factors) = Fixture.Market(assets: 200, days: 300);
        (double[][] days, double[][] factorDays) = (returns.ToRowArrays(), factors.ToRowArrays());
        using RollingEstimator rolling =
            new(Dense.Assets(returns).Names, ["F0", "F1", "F2"], Window, new() { Threads = threads });
        int today = 0;
        Book? book = null;
        void Roll(int count)
        {
            for (int end = today + count; today < end; today++)
            {
                rolling.Push(days[today % 300], factorDays[today % 300]);
                if (today >= Window)
                {
                    rolling.Refit();
                    using ModelLease lease = rolling.Acquire();
                    (book ??= new Book(lease.Model)).MoveTo(lease.Model);
                }
            }
        }

        Roll(Window + 3);
        return Allocations.During(() => Roll(150)) + Allocations.OnAllThreads(() => Roll(5));
    }
}
