namespace FactorCov.Properties;

/// <summary>Every query against dense algebra on the exported matrices.</summary>
public class QueryProperties
{
    private const double Tolerance = 1e-10;

    [SeededProperty]
    public void Portfolio_risk_equals_dense_algebra(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, double[] w, double[] b) = Setting(market, options);
        double Form(double[] x, double[] y) => Dense.Vector(x) * sigma * Dense.Vector(y);
        double[] active = [.. w.Zip(b, (x, y) => x - y)], product = [.. w];
        model.Multiply(product, product);

        Close.To((sigma * Dense.Vector(w)).ToArray(), product, Tolerance);
        Close.To(Form(w, w), model.Variance(w), Tolerance);
        Close.To(Math.Sqrt(Form(w, w)), model.Volatility(w), Tolerance);
        Close.To(Form(w, b), model.Covariance(w, b), Tolerance, Math.Sqrt(Form(w, w) * Form(b, b)));
        Close.To(Math.Sqrt(Form(active, active)), model.TrackingError(w, b), Tolerance);
        Close.To(Form(w, b) / Form(b, b), model.Beta(w, b), Tolerance, Math.Sqrt(Form(w, w) / Form(b, b)));
        Close.To(
            2.3263478740408408 * Math.Sqrt(10 * Form(w, w)),
            model.ValueAtRisk(w, LossTail.Normal(0.99, 10)),
            Tolerance);
        Close.To(2.665214220345808 * Math.Sqrt(Form(w, w)), model.ExpectedShortfall(w, LossTail.Normal()), Tolerance);
    }

    [SeededProperty]
    public void Sparse_and_batched_variances_equal_dense_algebra(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, _, _) = Setting(market, options);
        Random random = market.Random();
        int[] assets = [.. Enumerable.Range(0, random.Next(12)).Select(_ => random.Next(market.Assets))];
        double[] amounts = Draw.Vector(assets.Length, random);
        Vector<double> w =
            Vector<double>.Build.Dense(market.Assets, i => amounts.Where((_, k) => assets[k] == i).Sum());
        Close.To(w * sigma * w, model.Variance(assets, amounts), Tolerance);

        Matrix<double> many = Draw.Matrix(market.Assets, random.Next(1, 110), random);
        double[] variances = new double[many.ColumnCount];
        model.Variances(many.AsColumnMajorArray(), variances);
        Close.To(many.TransposeThisAndMultiply(sigma * many).Diagonal().ToArray(), variances, Tolerance);
    }

    [SeededProperty]
    public void Contributions_equal_dense_algebra_and_sum_to_the_total(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, double[] weights, _) = Setting(market, options);
        Vector<double> w = Dense.Vector(weights), x = w * model.ToLoadingMatrix();
        double variance = w * sigma * w, volatility = Math.Sqrt(variance);
        double[] marginal = new double[w.Count], components = new double[w.Count], exposures = new double[x.Count];
        double[] byFactor = new double[x.Count];
        model.FactorExposures(weights, exposures);
        VarianceSplit split = model.SplitVariance(weights, byFactor);

        Close.To(volatility, model.MarginalRisk(weights, marginal), Tolerance);
        Close.To(volatility, model.ComponentRisk(weights, components), Tolerance);
        Close.To((sigma * w / volatility).ToArray(), marginal, Tolerance);
        Close.To((w.PointwiseMultiply(sigma * w) / volatility).ToArray(), components, Tolerance);
        Close.To(volatility, components.Sum(), Tolerance);
        Close.To(x.ToArray(), exposures, Tolerance);
        Close.To(x.PointwiseMultiply(x * model.ToFactorCovarianceMatrix()).ToArray(), byFactor, Tolerance, variance);
        Close.To(w * Dense.Residual(model) * w, split.Residual, Tolerance);
        Close.To(byFactor.Skip(market.Factors).Sum(), split.Latent, Tolerance, variance);
        Close.To(variance, split.Total, Tolerance);
        Close.To(variance, byFactor.Sum() + split.Residual, Tolerance);
    }

    [SeededProperty]
    public void Solves_distances_and_unconstrained_portfolios_equal_dense_algebra(MarketCase market, FitOptions options)
    {
        // Spikes would put the dense reference's own rounding above the tolerance.
        (FactorModel model, Matrix<double> sigma, double[] x, _) =
            Setting(market with { Tails = Tails.Normal }, options);
        var dense = sigma.Cholesky();
        Vector<double> solved = dense.Solve(Dense.Vector(x));
        Vector<double> ones = dense.Solve(Vector<double>.Build.Dense(x.Length, 1));
        double squared = solved * Dense.Vector(x);
        double[] result = new double[x.Length];

        model.Solve(x, result);
        Close.To(solved.ToArray(), result, Tolerance);
        Close.To(Math.Sqrt(squared), model.MahalanobisDistance(x), Tolerance);
        Close.To(
            -0.5 * ((x.Length * Math.Log(2 * Math.PI)) + dense.DeterminantLn + squared),
            model.LogLikelihood(x),
            Tolerance);
        model.MinimumVariance(result);
        Close.To((ones / ones.Sum()).ToArray(), result, Tolerance);
        model.MeanVariance(x, 3000, result);
        Close.To(((solved / 3000) + (ones * (1 - (solved.Sum() / 3000)) / ones.Sum())).ToArray(), result, Tolerance);
    }

    [SeededProperty]
    public void Expected_moves_are_the_conditional_mean(MarketCase market, FitOptions options)
    {
        FactorModel model = (market with { Factors = 3, Days = market.Days + 5 }).Fit(options);
        int[] shocked =
            [.. Enumerable.Range(0, model.Factors.Count).Reverse().Where(k => k == 1 || ((market.Seed >> k) & 1) == 1)];
        double[] shocks = Draw.Vector(shocked.Length, market.Random()), moves = new double[market.Assets];
        Matrix<double> f = model.ToFactorCovarianceMatrix();
        Matrix<double> pick = Matrix<double>.Build.Dense(f.RowCount, shocked.Length, (k, j) => k == shocked[j] ? 1 : 0);
        model.ExpectedMoves(shocked, shocks, moves);
        Close.To(
            (
                model.ToLoadingMatrix() * f * pick
                    * (pick.Transpose() * f * pick).Cholesky().Solve(Dense.Vector(shocks))).ToArray(),
            moves,
            Tolerance);
    }

    [SeededProperty(MaxTest = 200)]
    public void Limited_minimum_variance_meets_the_optimality_conditions(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, double[] w, _) = Setting(market, options);
        Random random = market.Random();
        double lowest = new[] { 0, 0, double.NegativeInfinity, -0.02, 0.5 / w.Length }[random.Next(5)];

        // One over a whole number makes corners where every weight is at a limit.
        double highest =
            new[] { double.PositiveInfinity, 1.0 / random.Next(1, w.Length + 1), 1.7 / w.Length }[random.Next(3)];
        Close.AtMost(1e-9, model.MinimumVariance(lowest, highest, w));
        Close.To(1, w.Sum(), 1e-11);
        Assert.All(w, weight => Assert.InRange(weight, lowest, highest));

        // No pair of assets allows a shift of weight that lowers the variance.
        Vector<double> gradient = sigma * Dense.Vector(w);
        Vector<double> slack = 1e-8 * model.Volatility(w) * sigma.Diagonal().PointwiseSqrt();
        double dearestToHold = (gradient - slack).Where((_, i) => w[i] > lowest).DefaultIfEmpty(double.MinValue).Max();
        double cheapestToAdd = (gradient + slack).Where((_, i) => w[i] < highest).DefaultIfEmpty(double.MaxValue).Min();
        Close.AtMost(cheapestToAdd, dearestToHold);
    }

    private static (
        FactorModel Model,
        Matrix<double> Sigma,
        double[] Weights,
        double[] Other) Setting(MarketCase market,
        FitOptions options)
    {
        FactorModel model = market.Fit(options);
        Random random = market.Random();
        return (
            model, model.ToCovarianceMatrix(), Draw.Vector(market.Assets, random), Draw.Vector(market.Assets, random));
    }
}
