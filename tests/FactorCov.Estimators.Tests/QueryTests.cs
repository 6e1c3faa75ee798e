using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class QueryTests
{
    [Theory]
    [InlineData(null, 0.5, 0, 0.7978845608028654)]
    [InlineData(null, 0.95, 1.64485362695, 2.06271280751)]
    [InlineData(null, 0.999999, 4.75342430882, 4.94833271656)]
    [InlineData(2.5, 0.99, 2.3939840948, 4.06577757351)]
    [InlineData(5.0, 0.9, 1.14321486841, 1.78329960877)]
    [InlineData(30.0, 0.975, 1.97302263884, 2.39517731035)]
    [InlineData(1e5, 0.999, 3.09028290613, 3.36716204668)]
    public void Loss_tails_equal_numerical_integration_in_SciPy(
        double? degreesOfFreedom, double level, double valueAtRisk, double shortfall)
    {
        LossTail tail = degreesOfFreedom is double nu
            ? LossTail.StudentT(nu, level, horizon: 4)
            : LossTail.Normal(level, horizon: 4);
        Close.To([valueAtRisk, shortfall], [tail.ValueAtRisk(0.5), tail.ExpectedShortfall(0.5)], 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    [InlineData(0)]
    public void Scenarios_have_the_models_covariance(double residualOfFirstAsset)
    {
        const int Assets = 12, Count = 40_000;
        (Matrix<double> returns, Matrix<double> factors) = Market(Assets);
        returns.SetColumn(0, factors.Column(0) + (residualOfFirstAsset * returns.Column(0)));
        FactorModel model = Dense.Fit(returns, factors, new() { Constant = 0.5 });
        Matrix<double> scenarios = Matrix<double>.Build.Dense(Assets, Count);
        model.DrawScenarios(seed: 5, scenarios.AsColumnMajorArray());
        Matrix<double> whitened = model.ToCovarianceMatrix().Cholesky().Factor.Solve(scenarios);
        Close.To(Dense.Identity(Assets), whitened.TransposeAndMultiply(whitened) / Count, 5 * Math.Sqrt(2.0 / Count));

        double[] again = new double[Assets];
        model.DrawScenarios(seed: 5, again, firstScenario: 77);
        Assert.Equal(scenarios.Column(77).ToArray(), again);
        model.DrawScenarios(seed: 6, again, firstScenario: 77);
        Assert.NotEqual(scenarios.Column(77).ToArray(), again);
    }

    [Fact]
    public void Weights_bind_by_name()
    {
        FactorModel model = Model();
        Assert.Equal([0, -1, 0, 2, .. new double[26]], model.BindWeights([new("A3", 2), new("A1", -1)]));
        Assert.Equal((2, -1), (model.IndexOfFactor("F2"), model.IndexOfFactor("A2")));
        Refuses(() => model.BindWeights([new("a3", 1)]), "'a3' is not in the model");
        Refuses(() => model.BindWeights([new("A3", 1), new("A3", 1)]), "'A3' has two weights");
        Refuses(() => model.BindWeights([new("A3", double.NaN)]), "'A3'");
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e300)]
    public void A_weight_that_would_spoil_the_answer_names_its_asset(double weight)
    {
        FactorModel model = Model();
        double[] good = Draw.Vector(30, new Random(1)), bad = [.. good], result = new double[30];
        bad[17] = weight;
        Assert.All<Action>(
            [
                () => model.Variance(bad),
                () => model.Variance([2, 17], [1, weight]),
                () => model.Variances([.. good, .. bad], new double[2]),
                () => model.Covariance(bad, good),
                () => model.Covariance(good, bad),
                () => model.TrackingError(bad, good),
                () => model.ComponentRisk(bad, result),
                () => model.SplitVariance(bad, []),
                () => model.Solve(bad, result),
                () => model.Multiply(bad, result),
                () => model.MahalanobisDistance(bad),
                () => model.MeanVariance(bad, 1, result),
            ],
            query => Refuses(query, "'A17'"));
    }

    [Fact]
    public void Other_misuse_is_refused()
    {
        FactorModel model = Model();
        double[] weights = new double[30];
        Refuses(() => model.Variance(new double[29]), "29 values", "needs 30");
        Refuses(() => model.Variance([30], [1]), "Index 30");
        Refuses(() => model.Beta(weights, weights), "benchmark has no risk");
        Refuses(() => model.ExpectedMoves([1, 1], [0.01, 0.01], weights), "'F1' is shocked twice");
        Refuses(() => model.MinimumVariance(0, 0.03, weights), "cannot sum to 1");
        Refuses(() => model.MinimumVariance(double.NaN, 1, weights), "cannot sum to 1");
        Refuses(() => model.DrawScenarios(1, new double[31]), "31 values");
        Refuses(() => LossTail.Normal(0.01), "0.99 for the worst 1%");
        Refuses(() => LossTail.StudentT(2), "above 2");
        Refuses(() => MatrixNorms.Operator([1, 2, 3, 4]), "symmetric");
        Refuses(() => MatrixNorms.Sigma([1, 0, 0, 1], [1, 2, 2, 1]), "not positive definite");
        Refuses<InvalidOperationException>(
            () => Model(new() { MemoryBudget = 0 }).LogDeterminant(), "Raise the memory budget");
    }
}
