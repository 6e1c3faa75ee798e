namespace FactorCov.Properties;

/// <summary>The inequalities in docs/method.md that hold exactly, and the norms that they are stated in.</summary>
public class BoundProperties
{
    private const double Slack = 1 + 1e-9;

    [SeededProperty]
    public void Errors_below_the_cut_keep_no_true_zero_and_bound_the_operator_norm(
        MarketCase market, FitOptions options)
    {
        // The truth of normal noise: variance 1.81, and covariance 0.81 inside runs of four.
        int p = market.Assets, days = 8 * market.Days;
        Matrix<double> noise = Draw.Noise(days, p, Tails.Normal, market.Random());
        Matrix<double> truth =
            Matrix<double>.Build.Dense(p, p, (i, j) => (i == j ? 1 : 0) + (i / 4 == j / 4 ? 0.81 : 0));

        // The smallest omega for which the premise holds, and a little more.
        (Matrix<double> s, Matrix<double> units) = Plain.Sweep(noise, Plain.Weights(days, null), 1, options.Scale);
        double largestUnit = p == 1 ? 1 : units.StrictlyLowerTriangle().Enumerate().Max();
        double omega = 1.0001 * (s - truth).EnumerateIndexed()
            .Max(e => Math.Abs(e.Item3) / (e.Item1 == e.Item2 ? largestUnit : units[e.Item1, e.Item2]));
        options = options with
        {
            Omega = omega,
            Intercept = false,
            LatentFactors = 0,
            HalfLife = null,
            Repair = RepairMethod.None,
        };
        Matrix<double> estimate = Dense.Residual(Dense.Fit(noise, null, options));

        Assert.All(estimate.EnumerateIndexed().Where(e => truth[e.Item1, e.Item2] == 0), e => Assert.Equal(0, e.Item3));
        Close.AtMost(2 * omega * largestUnit * Math.Min(4, p), Operator(estimate - truth));
    }

    [SeededProperty]
    public void A_small_change_keeps_half_the_smallest_eigenvalue_and_moves_the_inverse_little(
        MarketCase market, FitOptions options)
    {
        options = options with { Repair = RepairMethod.Shrink, LatentFactors = 0 };
        (Matrix<double> returns, Matrix<double> factors) = (market with { Tails = Tails.Normal }).Data();
        FactorModel b = Dense.Fit(returns, factors, options), a;
        double lowest = Dense.Eigenvalues(b.ToCovarianceMatrix())[0], distance;
        Matrix<double> change = 1e-3 * Draw.Matrix(market.Days, market.Assets, market.Random());
        do
        {
            a = Dense.Fit(returns + (change /= 4), factors, options);
            distance = Operator(a.ToCovarianceMatrix() - b.ToCovarianceMatrix());
        }
        while (distance > lowest / 2);

        Close.AtLeast(lowest / 2, Dense.Eigenvalues(a.ToCovarianceMatrix())[0]);
        Close.AtMost(2 * distance / (lowest * lowest), Operator(a.ToPrecisionMatrix() - b.ToPrecisionMatrix()));
    }

    [SeededProperty]
    public void The_factors_never_lower_the_smallest_eigenvalue(MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options);
        double[] total = Dense.Eigenvalues(model.ToCovarianceMatrix());
        Close.AtLeast(Dense.Eigenvalues(Dense.Residual(model))[0] - (1e-13 * total[^1]), total[0]);
    }

    [SeededProperty]
    public void The_max_norm_bounds_the_error_in_any_portfolio(MarketCase market, FitOptions one, FitOptions other)
    {
        FactorModel a = market.Fit(one), b = market.Fit(other);
        double norm = MatrixNorms.Max((a.ToCovarianceMatrix() - b.ToCovarianceMatrix()).AsColumnMajorArray());

        // A single asset can meet the bound exactly.
        foreach (double[] w in
            Dense.Identity(market.Assets).ToRowArrays().Append(Draw.Vector(market.Assets, market.Random())))
        {
            double bound = Slack * norm * Math.Pow(w.Sum(Math.Abs), 2);
            Close.AtMost(bound + (1e-14 * a.Variance(w)), Math.Abs(a.Variance(w) - b.Variance(w)));
        }
    }

    [SeededProperty]
    public void The_norms_equal_their_definitions(MarketCase market)
    {
        Random random = market.Random();
        Matrix<double> sigma = Draw.Definite(market.Assets, random);
        Matrix<double> a = Draw.Matrix(market.Assets, market.Assets, random);
        a += a.Transpose();
        var spectrum = sigma.Evd(Symmetricity.Symmetric);
        Matrix<double> root = spectrum.EigenVectors * spectrum.D.Map(x => x > 0 ? 1 / Math.Sqrt(x) : 0)
            * spectrum.EigenVectors.Transpose();
        Assert.Equal(a.Enumerate().Max(Math.Abs), MatrixNorms.Max(a.AsColumnMajorArray()));
        Close.To(a.L2Norm(), Operator(a), 1e-12);
        Close.To(
            (root * a * root).FrobeniusNorm() / Math.Sqrt(market.Assets),
            MatrixNorms.Sigma(a.AsColumnMajorArray(), sigma.AsColumnMajorArray()),
            1e-11);
    }

    private static double Operator(Matrix<double> matrix) => MatrixNorms.Operator(matrix.ToColumnMajorArray());
}
