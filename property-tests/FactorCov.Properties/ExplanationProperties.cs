namespace FactorCov.Properties;

/// <summary>Named risk, stress tests and models from parts, against dense algebra.</summary>
public class ExplanationProperties
{
    private const double Tolerance = 1e-9;

    [SeededProperty(MaxTest = 40)]
    public void Named_risk_equals_dense_algebra_and_sums_to_the_volatility(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, Exposures exposures, Matrix<double> e) = Setting(market, options);
        double[] weights = Draw.Vector(market.Assets, market.Random());
        Vector<double> w = Dense.Vector(weights), x = w * e;
        Vector<double> scales = 1 / Dense.Residual(model).Diagonal().PointwiseSqrt();
        double volatility = Math.Sqrt(w * sigma * w);
        Matrix<double> whitening = Matrix<double>.Build.DenseOfDiagonalVector(scales);
        Matrix<double> pure = PseudoInverse(whitening * e) * whitening;
        double[] totals = new double[x.Count], parts = new double[x.Count], byLabel = new double[x.Count];

        model.NamedExposures(exposures, weights, totals);
        VolatilitySplit split = model.SplitVolatility(exposures, weights, parts);
        model.ComponentRiskByLabel(exposures, weights, byLabel);

        Close.To(x.ToArray(), totals, Tolerance);
        Close.To((x.PointwiseMultiply(pure * (sigma * w)) / volatility).ToArray(), parts, Tolerance, volatility);
        Close.To((w - (x * pure)) * sigma * w / volatility, split.Unnamed, Tolerance, volatility);
        Close.To(volatility, parts.Sum() + split.Unnamed, Tolerance);
        Vector<double> sums = w.PointwiseMultiply(sigma * w) * e / volatility;
        Close.To([.. sums.Select((sum, k) => exposures.LabelOf(k) is null ? 0 : sum)], byLabel, Tolerance, volatility);
    }

    [SeededProperty(MaxTest = 40)]
    public void Both_kinds_of_stress_equal_dense_algebra(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, Exposures exposures, Matrix<double> e) = Setting(market, options);
        int p = market.Assets, label = Enumerable.Range(0, e.ColumnCount).First(k => e[0, k] == 1);
        Vector<double> members = e.Column(label), size = e.Column(exposures.IndexOf("size"));
        Vector<double> centred = size - size.Average(), last = Dense.Identity(p).Column(p - 1);
        (Shock Shock, Vector<double> Portfolio, Vector<double> Response)[] cases =
        [
            (new(ShockTarget.Exposure, exposures.Names[label], -0.1), members / members.Sum(), members),
            (new(ShockTarget.Asset, model.Assets[^1], -0.3), last, 0 * last),
            (new(ShockTarget.Exposure, "size", 0.02), centred / (centred * centred), size),
        ];
        cases = p < 8 ? cases[..1] : cases;
        Matrix<double> v = Matrix<double>.Build.DenseOfColumnVectors(cases.Select(each => each.Portfolio));
        Matrix<double> cross = sigma * v, own = v.TransposeThisAndMultiply(cross);
        Vector<double> isolated = cases.Select(each => each.Shock.Move * each.Response).Aggregate((a, b) => a + b);
        Shock[] shocks = [.. cases.Select(each => each.Shock)];
        if (model.Factors.Count > 0)
        {
            (Matrix<double> b, Matrix<double> f) = (model.ToLoadingMatrix(), model.ToFactorCovarianceMatrix());
            Vector<double> withFactor = b * f.Column(0), shared = withFactor * v;
            own = own.Append(shared.ToColumnMatrix()).Stack(Dense.Vector([.. shared, f[0, 0]]).ToRowMatrix());
            cross = cross.Append(withFactor.ToColumnMatrix());
            isolated += -0.05 * b.Column(0);
            shocks = [.. shocks, new(ShockTarget.Factor, model.Factors[0], -0.05)];
        }

        isolated[p - 1] = cases.Length > 1 ? -0.3 : isolated[p - 1];
        double[] moves = new double[p];

        model.Stress(shocks, StressKind.Isolated, moves, exposures);
        Close.To(isolated.ToArray(), moves, Tolerance);
        model.Stress(shocks, StressKind.Correlated, moves, exposures);
        Close.To((cross * own.Solve(Dense.Vector([.. shocks.Select(s => s.Move)]))).ToArray(), moves, Tolerance);
    }

    [SeededProperty(MaxTest = 40)]
    public void A_model_rebuilt_from_its_parts_gives_the_same_answers(MarketCase market, FitOptions options)
    {
        (FactorModel model, Matrix<double> sigma, _, _) = Setting(market, options);
        int p = market.Assets, k = model.Factors.Count;
        Matrix<double> residual = Dense.Residual(model);

        FactorModel rebuilt = FactorModel.FromParts(new ModelParts
        {
            Assets = model.Assets,
            Factors = model.Factors,
            Loadings =
                [.. model.Assets.Select((_, i) => model.Factors.Select((_, j) => model.Loadings(j)[i]).ToList())],
            FactorCovariance = [.. model.Factors.Select((_, j) => model.FactorCovariance.Slice(j * k, k).ToArray())],
            ResidualVariances = [.. model.ResidualVariances],
            ResidualCovariances = [.. residual.EnumerateIndexed().Where(entry => entry.Item1 != entry.Item2)],
        });

        Assert.Equal(model.Factors, rebuilt.Factors);
        Assert.Equal(model.LatentFactors, rebuilt.LatentFactors);
        Close.AsCorrelations(sigma, rebuilt.ToCovarianceMatrix(), 1e-12);

        // Woodbury's subtraction loses the digits by which an asset's variance exceeds its residual's, as after a
        // spike.
        double excess = Enumerable.Range(0, p).Max(i => residual[i, i] > 0 ? sigma[i, i] / residual[i, i] : 1);
        double rounding = Math.Max(1e-10, 1e-14 * excess);
        Close.AsCorrelations(model.ToPrecisionMatrix(), rebuilt.ToPrecisionMatrix(), rounding);
        Close.To(model.LogDeterminant(), rebuilt.LogDeterminant(), 1e-10, scale: p);
    }

    /// <summary>
    /// Industries nest in sectors, one number is twice another, labels may have one member or none, the last asset is
    /// not listed, and the rows are in another order than the model's.
    /// </summary>
    private static (FactorModel, Matrix<double>, Exposures, Matrix<double>) Setting(
        MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options with { Repair = RepairMethod.Shrink });
        Random random = market.Random();
        string[] assets = ["elsewhere", .. model.Assets.SkipLast(1).Reverse()];
        int[] industries = [.. assets.Select(_ => random.Next(9))];
        double[] size = Draw.Vector(assets.Length, random);
        size[0] = size[^1] = double.NaN;
        Exposures exposures = new Exposures(assets)
            .WithLabels("sector", industries.Select(industry => industry == 0 ? null : $"s{industry / 3}"))
            .WithNumbers("size", size)
            .WithLabels("industry", industries.Select(industry => $"i{industry}"))
            .WithNumbers("twice", [.. size.Select(value => 2 * value)]);
        Matrix<double> e = Matrix<double>.Build.Dense(market.Assets, exposures.Names.Count, (asset, k) =>
            exposures.ValueOf(model.Assets[asset], k) is var value && double.IsNaN(value) ? 0 : value);
        return (model, model.ToCovarianceMatrix(), exposures, e);
    }

    private static Matrix<double> PseudoInverse(Matrix<double> matrix)
    {
        var svd = matrix.Svd();
        return svd.VT.Transpose() * svd.W.Transpose().Map(s => s > 1e-10 * svd.L2Norm ? 1 / s : 0) * svd.U.Transpose();
    }
}
