using MathNet.Numerics.Statistics;

namespace FactorCov.Estimators.Tests;

public class BacktestTests
{
    private const int Window = 40, Step = 10;

    private static readonly BacktestOptions Plan = new() { Window = Window, Step = Step };

    [Theory]
    [InlineData(12, "factorcov")]
    [InlineData(12, "sample")]
    [InlineData(12, "ledoit-wolf")]
    [InlineData(12, "qis")]
    [InlineData(70, "ledoit-wolf")]
    [InlineData(70, "qis")]
    [InlineData(12, "dynamic")]
    [InlineData(70, "dynamic")]
    public void A_record_equals_the_same_steps_on_dense_matrices(int assets, string estimator)
    {
        Matrix<double> returns = Fixture.Market(assets, Window + (2 * Step) + 7).Returns;
        List<double> held = [], standardized = [], equal = [];
        List<Vector<double>> portfolios = [];
        Vector<double> ones = Vector<double>.Build.Dense(assets, 1);
        for (int first = 0; first <= Step; first += Step)
        {
            Matrix<double> sigma = Estimate(estimator, returns.SubMatrix(first, Window, 0, assets));
            Matrix<double> next = returns.SubMatrix(first + Window, Step, 0, assets);
            Vector<double> weights = sigma.Solve(ones) / sigma.Solve(ones).Sum();
            portfolios.Add(weights);
            held.AddRange(next * weights);
            standardized.AddRange(next * weights / Math.Sqrt(weights * sigma * weights));
            equal.AddRange(next * ones / Math.Sqrt(ones * sigma * ones));
        }

        BacktestRecord record = Backtest.Run(Dense.Assets(returns), null, Plan with { DynamicRival = true })
            .Estimators.Single(e => e.Name == estimator);
        Close.To([.. held], [.. record.Returns], 1e-9);
        Close.To(held.StandardDeviation() * Math.Sqrt(252), record.Volatility, 1e-9);
        Close.To(standardized.StandardDeviation(), record.Bias, 1e-9);
        Close.To(equal.StandardDeviation(), record.EqualWeightBias, 1e-9);
        Close.To((portfolios[1] - portfolios[0]).L1Norm(), record.Turnover, 1e-9);
        Close.To(portfolios.Average(weights => weights.L1Norm()), record.GrossExposure, 1e-9);
    }

    [Fact]
    public void A_seed_draws_the_long_short_portfolios_that_it_always_has()
    {
        BacktestRecord record = Backtest.Run(Dense.Assets(Fixture.Market(12, 50).Returns), null, Plan).Estimators[2];
        Close.To(1.0248018200354725, record.LongShortBias, 1e-9);
    }

    [Fact]
    public void What_is_left_out_is_reported()
    {
        Matrix<double> returns = Fixture.Market(70, 70).Returns;
        returns.ClearColumn(0);
        returns.SetSubMatrix(45, 1, Matrix<double>.Build.Dense(25, 1, double.NaN));
        returns[20, 2] = double.NaN;
        BacktestResult result = Backtest.Run(Dense.Assets(returns), null, Plan);
        Assert.Equal(["factorcov", "strict", "ledoit-wolf", "qis"], result.Estimators.Select(e => e.Name));
        Assert.Collection(
            result.Warnings,
            warning => Assert.Contains("'sample' is left out", warning),
            warning => Assert.Contains("68.3 of the 70", warning),
            warning => Assert.Contains("67.3 assets", warning),
            warning => Assert.Contains("no return 5 times", warning));
    }

    [Fact]
    public void It_reports_progress_and_can_be_cancelled()
    {
        using CancellationTokenSource source = new();
        Canceller progress = new(source);
        Assert.Throws<OperationCanceledException>(
            () => Backtest.Run(Dense.Assets(Fixture.Market().Returns), null, Plan, progress, source.Token));
        Assert.Equal([0.125, 0.25], progress.Shares);
    }

    [Fact]
    public void Too_few_days_and_a_window_without_an_inverse_are_refused()
    {
        Panel returns = Dense.Assets(Fixture.Market(90, 60).Returns);
        Fixture.Refuses(() => Backtest.Run(returns), "at least 525 days");
        Fixture.Refuses(
            () => Backtest.Run(returns, null, Plan with { Fit = FitOptions.Paper(3) }),
            "day 39",
            "not positive definite");
    }

    private static Matrix<double> Estimate(string estimator, Matrix<double> returns)
    {
        int p = returns.ColumnCount, n = Window - 1;
        Vector<double> means = returns.ColumnSums() / Window;
        Matrix<double> x = returns.MapIndexed((_, i, value) => value - means[i]);
        Matrix<double> s = x.TransposeThisAndMultiply(x) / Window;
        Matrix<double> target = s.Trace() / p * Dense.Identity(p);
        double noise = x.EnumerateRows().Sum(row => Math.Pow((row.OuterProduct(row) - s).FrobeniusNorm() / Window, 2));
        double weight = Math.Min(1, noise / Math.Pow((s - target).FrobeniusNorm(), 2));
        return estimator switch
        {
            "factorcov" => Dense.Fit(returns, null).ToCovarianceMatrix(),
            "sample" => s * Window / n,
            "ledoit-wolf" => (weight * target) + ((1 - weight) * s),
            "dynamic" => Dynamic(returns),
            _ => QuadraticInverse(s * Window / n, n),
        };
    }

    private static Matrix<double> Dynamic(Matrix<double> returns)
    {
        double decay = Math.Pow(0.5, 1.0 / 42);
        Vector<double> variances = returns.PointwisePower(2).ColumnSums() / Window;
        List<Vector<double>> standardized = [];
        foreach (Vector<double> day in returns.EnumerateRows())
        {
            variances = (decay * variances) + ((1 - decay) * day.PointwisePower(2));
            standardized.Add(day.PointwiseDivide(variances.PointwiseSqrt()));
        }

        return Dense.Correlation(Estimate("qis", Matrix<double>.Build.DenseOfRowVectors(standardized)))
            .PointwiseMultiply(variances.OuterProduct(variances).PointwiseSqrt());
    }

    private static Matrix<double> QuadraticInverse(Matrix<double> sample, int n)
    {
        var spectrum = sample.Evd(Symmetricity.Symmetric);
        int p = sample.RowCount, nulls = Math.Max(0, p - n);
        double c = (double)p / n, h = Math.Pow(Math.Min(c * c, Math.Pow(c, -2)) / p, 0.35);
        double[] x = [.. spectrum.D.Diagonal().Skip(nulls).Select(value => 1 / value)];
        double Shrink(double xi)
        {
            double a = x.Average(xj => xj * (xj - xi) / (Math.Pow(xj - xi, 2) + Math.Pow(h * xj, 2)));
            double b = x.Average(xj => h * xj * xj / (Math.Pow(xj - xi, 2) + Math.Pow(h * xj, 2)));
            return 1 / (xi * (p > n ? (a * a) + (b * b) : Math.Pow(1 - c + (c * a), 2) + Math.Pow(c * b, 2)));
        }

        double[] values = [.. Enumerable.Repeat(1 / ((c - 1) * x.Average()), nulls), .. x.Select(Shrink)];
        return sample.Trace() / values.Sum() * spectrum.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(values)
            * spectrum.EigenVectors.Transpose();
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<double>
    {
        public List<double> Shares { get; } = [];

        public void Report(double value)
        {
            Shares.Add(value);
            if (Shares.Count == 2)
            {
                source.Cancel();
            }
        }
    }
}
