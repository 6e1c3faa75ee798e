using FactorCov.Kernels;

namespace FactorCov.Estimators.Tests;

public sealed class SimulationStudyTests
{
    private static readonly StudyOptions Small = new() { Assets = [20, 110], Draws = 5, Days = 60, Seed = 3 };

    [Fact]
    public void Rows_depend_neither_on_the_threads_nor_on_the_other_sizes()
    {
        foreach (DenseBackend backend in Backends.Available)
        {
            StudyOptions one = Small with { Fit = new() { Backend = backend } };
            IReadOnlyList<StudyRow> rows = SimulationStudy.Run(one);
            Assert.Equal(rows, SimulationStudy.Run(one with { Fit = one.Fit with { Threads = 3 } }));
            Assert.Equal(rows.Skip(4), SimulationStudy.Run(one with { Assets = [110] }));
            Assert.NotEqual(rows, SimulationStudy.Run(one with { Seed = 4 }));
        }
    }

    [Theory]
    [InlineData("factorcov", 1)]
    [InlineData("paper", 0)]
    [InlineData("strict", 1)]
    public void A_row_equals_the_norms_of_dense_matrices(string estimator, double definiteShare)
    {
        const int P = 110;
        StudyOptions options = Small with { Assets = [P], Draws = 2 };
        FitOptions fit = estimator switch { "paper" => FitOptions.Paper(3), "strict" => FitOptions.Strict, _ => new() };
        double[][] norms = [.. Enumerable.Range(0, 2).Select(draw =>
        {
            SimulatedMarket market = SimulationStudy.Market(options, P, draw);
            double[] truth = new double[P * P], estimate = new double[P * P];
            market.CopyCovarianceTo(truth);
            FactorModel.Fit(market.Returns, market.Factors, fit).CopyCovarianceTo(estimate);
            double[] error = Less(estimate, truth), inverse = Less(Inverse(estimate, P), Inverse(truth, P));
            return new[] { MatrixNorms.Sigma(error, truth), MatrixNorms.Max(error), MatrixNorms.Operator(inverse) };
        })];

        StudyRow row = SimulationStudy.Run(options).Single(row => row.Estimator == estimator);
        Assert.Equal(definiteShare, row.DefiniteShare);
        foreach ((int k, StudyError error) in new[] { row.SigmaNorm, row.MaxNorm, row.InverseNorm!.Value }.Index())
        {
            Close.To((norms[0][k] + norms[1][k]) / 2, error.Mean, 1e-8);
            Close.To(Math.Abs(norms[0][k] - norms[1][k]) / Math.Sqrt(2), error.StandardDeviation!.Value, 1e-6);
        }
    }

    [Fact]
    public void A_singular_estimate_has_no_inverse_norm_and_one_draw_no_deviation()
    {
        FitOptions unthresholded = new() { Omega = 0, Repair = RepairMethod.None };
        IReadOnlyList<StudyRow> rows =
            SimulationStudy.Run(Small with { Assets = [59, 60, 90], Draws = 1, Fit = unthresholded });
        Assert.All(rows.Where(row => row.Estimator is "sample" or "factorcov"), row =>
        {
            Assert.Equal(row.Assets < 60, row.InverseNorm is not null);
            Assert.Equal(row.Assets < 60 ? 1 : 0, row.DefiniteShare);
            Assert.Null(row.SigmaNorm.StandardDeviation);
        });
    }

    [Fact]
    public void Hard_thresholding_at_two_keeps_its_error_while_the_samples_grows()
    {
        FitOptions fit = FitOptions.Paper(3) with { Constant = 2 };
        IReadOnlyList<StudyRow> rows = SimulationStudy.Run(new() { Assets = [100, 600], Draws = 3, Fit = fit });
        Assert.Equal(
            [0.12, 0.45, 0.15, 1.10],
            rows.Where(row => row.Estimator is "factorcov" or "sample").Select(row => row.SigmaNorm.Mean),
            (expected, actual) => Math.Abs(expected - actual) <= 0.02);
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_the_study()
    {
        List<double> shares = [];
        SimulationStudy.Run(Small with { Fit = new() { Threads = 2 } }, new Listener(shares.Add));
        Assert.Equal(shares.Order(), shares);
        Assert.Equal((10, 1), (shares.Count, shares[^1]));

        using CancellationTokenSource source = new();
        Assert.ThrowsAny<OperationCanceledException>(
            () => SimulationStudy.Run(Small, new Listener(_ => source.Cancel()), source.Token));
    }

    [Theory]
    [InlineData(new int[0])]
    [InlineData(new[] { 1 })]
    [InlineData(new[] { 20, 20 })]
    [InlineData(new[] { 5001 })]
    public void Bad_sizes_are_refused(int[] sizes) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new StudyOptions { Assets = sizes });

    [Theory]
    [InlineData(2)]
    [InlineData(48)]
    [InlineData(49)]
    [InlineData(131)]
    public void Gauss_Jordan_inverts_a_matrix_with_a_zero_diagonal(int order)
    {
        double[] matrix = new double[order * order];
        new RandomStream(order).FillNormal(matrix);
        for (int i = 0; i < order; i++)
        {
            matrix[(i * order) + i] = 0;
        }

        double[] inverse = Inverse(matrix, order);
        Assert.All(Enumerable.Range(0, matrix.Length), entry =>
        {
            (int j, int i) = Math.DivRem(entry, order);
            double product = Enumerable.Range(0, order).Sum(k => matrix[(k * order) + i] * inverse[(j * order) + k]);
            Assert.True(Math.Abs(product - (i == j ? 1 : 0)) <= 1e-9);
        });
    }

    private static double[] Less(double[] x, double[] y) => [.. x.Zip(y, (a, b) => a - b)];

    private static double[] Inverse(double[] matrix, int order)
    {
        double[] inverse = [.. matrix];
        Assert.True(GaussJordan.TryInvert(new MatrixSpan(inverse, order, order), new Workspace()));
        return inverse;
    }

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
