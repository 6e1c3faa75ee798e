namespace FactorCov.Properties;

public class LiveProperties
{
    [SeededProperty]
    public void A_book_predicts_and_tracks_the_dense_variance(MarketCase market, FitOptions options)
    {
        FactorModel model = market.Fit(options);
        Matrix<double> sigma = model.ToCovarianceMatrix();
        Book book = new(model);
        Random random = market.Random();
        Vector<double> positions = Vector<double>.Build.Dense(market.Assets);
        double peak = 0;
        for (int trade = 0; trade < 30; trade++)
        {
            int[] assets = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(market.Assets))];
            double[] amounts = Draw.Vector(assets.Length, random);
            positions =
                positions.MapIndexed((i, held) => held + amounts.Where((_, k) => assets[k] == i).Sum(), Zeros.Include);
            double expected = positions * sigma * positions;
            peak = Math.Max(peak, expected);
            Close.To(
                expected,
                assets.Length == 1 ? book.VarianceAfter(assets[0], amounts[0]) : book.VarianceAfter(assets, amounts),
                1e-10,
                peak);
            if (assets.Length == 1)
            {
                book.Fill(assets[0], amounts[0]);
            }
            else
            {
                book.Fill(assets, amounts);
            }

            Close.To(expected, book.Variance, 1e-10);
        }
    }

    [SeededProperty(MaxTest = 25)]
    public void A_rolling_refit_has_the_bits_of_a_fresh_fit(
        MarketCase market, FitOptions options, bool gaps, bool forecast)
    {
        options = forecast ? new() { ForecastHorizon = 5 } : options with { LatentFactors = null };
        (Matrix<double> returns, Matrix<double> factors) = (market with { Days = 3 * market.Days }).Data();
        returns = gaps ? GapProperties.Punch(returns, market.Random()) : returns;
        (Panel assets, Panel? observed) = (Dense.Assets(returns), Dense.Factors(factors));
        using RollingEstimator rolling = new(assets.Names, observed?.Names ?? [], market.Days, options);
        for (int end = 1; end <= assets.Days; end++)
        {
            rolling.Push(
                returns.Row(end - 1).ToArray(),
                [.. Enumerable.Range(0, market.Factors).Select(k => factors[end - 1, k])]);
            if (end >= market.Days && end % (market.Days / 3) == 0)
            {
                rolling.Refit();
                FactorModel fresh = FactorModel.Fit(
                    assets.Slice(end - market.Days, market.Days),
                    observed?.Slice(end - market.Days, market.Days),
                    options);
                using ModelLease lease = rolling.Acquire();
                AssertSame(fresh, lease.Model);
            }
        }
    }

    [SeededProperty(MaxTest = 25)]
    public void A_loaded_model_has_the_bits_of_the_saved_one(
        MarketCase market, FitOptions options, bool iterative, bool forecast)
    {
        options = forecast ? new() { ForecastHorizon = 5 } : options;
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        options = options with { LatentFactors = null, MemoryBudget = iterative ? 0 : options.MemoryBudget };
        FactorModel saved = Dense.Fit(GapProperties.Punch(returns, market.Random()), factors, options);
        using TemporaryFolder folder = new();
        saved.Save(folder.File("model.fcov"));
        AssertSame(saved, FactorModel.Load(folder.File("model.fcov"), options.Backend));
    }

    private static void AssertSame(FactorModel expected, FactorModel actual)
    {
        Assert.Equal(expected.Assets, actual.Assets);
        Assert.Equal(expected.Factors, actual.Factors);
        Assert.Equal(expected.Diagnostics, actual.Diagnostics);
        Assert.Equal(expected.Warnings, actual.Warnings);
        Assert.Equal(
            expected.Assets.Select((_, i) => expected.BasisOf(i)), actual.Assets.Select((_, i) => actual.BasisOf(i)));
        Assert.Equal(expected.Intercepts, actual.Intercepts);
        Assert.Equal(expected.Assets.Count - 1, actual.IndexOf(expected.Assets[^1]));
        Assert.True(expected.ToCovarianceMatrix().Equals(actual.ToCovarianceMatrix()));
        Assert.True(expected.ToPrecisionMatrix().Equals(actual.ToPrecisionMatrix()));
    }
}
