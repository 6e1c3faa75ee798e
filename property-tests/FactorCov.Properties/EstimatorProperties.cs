using FactorCov.Kernels;

namespace FactorCov.Properties;

public class EstimatorProperties
{
    [SeededProperty]
    public void The_fit_equals_the_plain_estimator(MarketCase market, FitOptions options)
    {
        options =
            market.Limit(options with { LatentFactors = options.LatentFactors ?? 0, Repair = RepairMethod.Shrink });
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        Close.AsCorrelations(
            Plain.Covariance(returns, factors, options), market.Fit(options).ToCovarianceMatrix(), 1e-8);
    }

    [SeededProperty]
    public void Every_exported_matrix_is_exactly_symmetric(MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options);
        Assert.All(
            [
                model.ToCovarianceMatrix(),
                model.ToPrecisionMatrix(),
                Dense.Residual(model),
                model.ToFactorCovarianceMatrix(),
            ],
            matrix => Assert.Equal(matrix.ToColumnMajorArray(), matrix.ToRowMajorArray()));
    }

    [SeededProperty]
    public void A_repair_holds_the_floor_and_reports_itself(MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options), unrepaired = market.Fit(options with { Repair = RepairMethod.None });
        double before = Dense.Eigenvalues(Dense.Correlation(Dense.Residual(unrepaired)))[0];
        Close.AtLeast(0.02 - 1e-8, Dense.Eigenvalues(Dense.Correlation(Dense.Residual(model)))[0]);
        Close.To(before, model.Diagnostics.SmallestEigenvalue, 2e-5, scale: 1);
        Assert.True(model.IsInvertible);
        Assert.Equal(before < 0.02, model.Diagnostics.Repaired);
        Assert.Equal(
            before < 0.02,
            model.Warnings.Any(warning => warning.Kind is FitWarningKind.Shrunk or FitWarningKind.OmegaRaised));
        Assert.Equal(before > 1e-12, unrepaired.IsInvertible);
        Assert.Equal(unrepaired.ResidualVariances, model.ResidualVariances);
    }

    [SeededProperty]
    public void Woodbury_equals_the_dense_inverse(MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options);
        Matrix<double> covariance = model.ToCovarianceMatrix();
        Close.AsCorrelations(
            covariance.Cholesky().Solve(Dense.Identity(market.Assets)), model.ToPrecisionMatrix(), 1e-7);
        Close.To(covariance.Cholesky().DeterminantLn, model.LogDeterminant(), 1e-8, market.Assets);
    }

    [SeededProperty]
    public void Iterative_solves_equal_direct_ones(MarketCase market, FitOptions options) => Close.AsCorrelations(
        market.Fit(options).ToPrecisionMatrix(),
        market.Fit(options with { MemoryBudget = 0 }).ToPrecisionMatrix(),
        1e-7);

    [SeededProperty]
    public void Reordering_the_assets_reorders_the_covariance(MarketCase market, FitOptions options)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        int[] order = [.. Enumerable.Range(0, market.Assets)];
        market.Random().Shuffle(order);
        Matrix<double> covariance = market.Fit(options).ToCovarianceMatrix();
        Matrix<double> shuffled = returns.MapIndexed((day, i, _) => returns[day, order[i]]);
        Close.AsCorrelations(
            covariance.MapIndexed((i, j, _) => covariance[order[i], order[j]], Zeros.Include),
            Dense.Fit(shuffled, factors, market.Limit(options)).ToCovarianceMatrix(),
            1e-8);
    }

    [SeededProperty]
    public void Rescaling_assets_over_ten_orders_rescales_covariance_and_precision(
        MarketCase market, FitOptions options)
    {
        options = market.Limit(options with { LatentBasis = LatentBasis.Correlation });
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        Random random = market.Random();
        double[] scales =
        [
            .. Enumerable.Range(0, market.Assets).Select(i => (i % 3 == 0 ? -1 : 1) * Math.Pow(10, random.Next(-5, 6))),
        ];
        FactorModel model = market.Fit(options);
        FactorModel scaled = Dense.Fit(returns.MapIndexed((_, i, x) => x * scales[i]), factors, options);
        Close.AsCorrelations(
            model.ToCovarianceMatrix().MapIndexed((i, j, x) => x * scales[i] * scales[j]),
            scaled.ToCovarianceMatrix(),
            1e-8);
        Close.AsCorrelations(
            model.ToPrecisionMatrix().MapIndexed((i, j, x) => x / scales[i] / scales[j]),
            scaled.ToPrecisionMatrix(),
            1e-6);
    }

    [SeededProperty]
    public void Omega_zero_gives_the_sample_covariance(MarketCase market, FitOptions options)
    {
        Matrix<double> returns = market.Data().Returns;
        Vector<double> means = returns.ColumnSums() / market.Days;
        Matrix<double> centred = returns.MapIndexed((_, i, x) => x - means[i]);
        FactorModel model =
            market.Fit(options with { Omega = 0, Repair = RepairMethod.None, Intercept = true, HalfLife = null });
        Close.AsCorrelations(
            centred.TransposeThisAndMultiply(centred) / market.Days, model.ToCovarianceMatrix(), 1e-10);
    }

    [SeededProperty]
    public void Omega_one_on_correlations_gives_the_strict_factor_model(MarketCase market, FitOptions options)
    {
        options = options with { Scale = ThresholdScale.Correlation, LatentFactors = 0, Repair = RepairMethod.None };
        FactorModel strict = market.Fit(options with { Omega = 1 }), full = market.Fit(options with { Omega = 0 });
        Matrix<double> diagonal = Matrix<double>.Build.DenseOfDiagonalArray(full.ResidualVariances.ToArray());
        Assert.Equal(0, strict.Diagnostics.KeptPairs);
        Close.AsCorrelations(
            full.ToCovarianceMatrix() - Dense.Residual(full) + diagonal, strict.ToCovarianceMatrix(), 1e-10);
    }

    [SeededProperty(MaxTest = 25)]
    public void The_back_ends_agree(MarketCase market, FitOptions options)
    {
        // Large enough, with a low constant, for several dense blocks.
        market = market with { Assets = 2 * market.Assets };
        FactorModel managed = market.Fit(options);
        foreach (DenseBackend backend in Backends.Available)
        {
            FactorModel model = market.Fit(options with { Backend = backend, Threads = 2 });
            Assert.Equal(backend.Name, model.Diagnostics.Backend);
            Close.AsCorrelations(managed.ToPrecisionMatrix(), model.ToPrecisionMatrix(), 1e-8);
        }
    }

    [SeededProperty(MaxTest = 15)]
    public void The_thread_count_changes_no_bit(MarketCase market, FitOptions options, bool gaps)
    {
        market = market with { Assets = 200 + (2 * market.Assets), Days = 2 * market.Days };
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        returns = gaps ? GapProperties.Punch(returns, market.Random()) : returns;
        options = options with { Repair = RepairMethod.Shrink };
        FactorModel one = Dense.Fit(returns, factors, options);
        FactorModel several = Dense.Fit(returns, factors, options with { Threads = 2 + (market.Seed % 4) });
        Assert.Equal(one.Diagnostics, several.Diagnostics);
        Assert.True(
            one.ToCovarianceMatrix().AsColumnMajorArray()
                .SequenceEqual(several.ToCovarianceMatrix().AsColumnMajorArray()));
        Assert.True(
            one.ToPrecisionMatrix().AsColumnMajorArray()
                .SequenceEqual(several.ToPrecisionMatrix().AsColumnMajorArray()));
    }

    [SeededProperty]
    public void An_endless_half_life_equals_no_weights(MarketCase market, FitOptions options)
    {
        Matrix<double> unweighted = market.Fit(options with { HalfLife = null }).ToCovarianceMatrix();
        Assert.Equal(unweighted, market.Fit(options with { HalfLife = double.PositiveInfinity }).ToCovarianceMatrix());
        Close.AsCorrelations(unweighted, market.Fit(options with { HalfLife = 1e14 }).ToCovarianceMatrix(), 1e-7);
    }
}
