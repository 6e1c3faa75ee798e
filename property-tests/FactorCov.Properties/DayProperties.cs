namespace FactorCov.Properties;

public class DayProperties
{
    [SeededProperty(MaxTest = 100)]
    public void Under_any_morning_the_model_is_symmetric_definite_and_inverted_by_its_own_formula(MarketCase market)
    {
        (FactorModel night, DaySoFar day) = Morning(market);
        FactorModel model = night.ScaleTo(day);
        Matrix<double> covariance = model.ToCovarianceMatrix();

        Assert.Equal(covariance, covariance.Transpose());
        Assert.True(model.IsInvertible && Dense.Eigenvalues(Dense.Correlation(covariance))[0] > 0);
        Close.AsCorrelations(
            covariance.Cholesky().Solve(Dense.Identity(model.Assets.Count)), model.ToPrecisionMatrix(), 1e-6);
        Close.To(covariance.Cholesky().DeterminantLn, model.LogDeterminant(), 1e-8, scale: model.Assets.Count);
    }

    [SeededProperty(MaxTest = 100)]
    public void A_book_that_follows_the_day_has_the_figures_of_the_scaled_model(MarketCase market)
    {
        (FactorModel night, DaySoFar day) = Morning(market);
        FactorModel model = night.ScaleTo(day);
        int[] all = [.. Enumerable.Range(0, night.Assets.Count)];
        double[] weights = Draw.Vector(all.Length, market.Random()), parts = new double[all.Length];
        Book book = new(night);
        Assert.True(book.Follow(day));
        book.Fill(all.AsSpan(1), weights.AsSpan(1));
        double variance = model.Variance(weights), size = model.AssetVariances.ToArray().Max() * all.Length;

        Close.To(variance, book.VarianceAfter(0, weights[0]), 1e-11, size);
        Close.To(variance, book.VarianceAfter([0], [weights[0]]), 1e-11, size);
        Close.To(variance, book.VarianceAfter(book.HandleOf(night.Assets[0]), weights[0]), 1e-11, size);
        Close.To(variance, book.VarianceAfter(0, weights[0]), 1e-11, size);
        book.Fill(0, weights[0]);
        Close.To(variance, book.Variance, 1e-11, size);

        AssetHandle[] assets = new AssetHandle[all.Length];
        book.ComponentRisk(assets, parts);
        double volatility = model.ComponentRisk(weights, weights);
        Assert.All(all, k => Close.To(weights[night.IndexOf(assets[k].Name)], parts[k], 1e-8, volatility));
    }

    [SeededProperty(MaxTest = 50)]
    public void With_no_time_passed_or_no_quote_the_figures_are_last_nights(MarketCase market, bool hasQuotes)
    {
        (FactorModel night, _) = Morning(market);
        double[] weights = Draw.Vector(night.Assets.Count, market.Random());
        DaySoFar day = hasQuotes
            ? night.MeasureDay(weights, elapsed: 0)
            : night.MeasureDay([.. weights.Select(_ => double.NaN)], elapsed: 0.5);
        Book book = new(night);
        book.Fill([.. Enumerable.Range(0, weights.Length)], weights);
        double before = book.Variance;

        Assert.True(book.Follow(day));
        Assert.Equal(before, book.Variance);
        Assert.Equal(night.ToCovarianceMatrix(), night.ScaleTo(day).ToCovarianceMatrix());
    }

    /// <summary>From dead calm to a hundred times the usual, with any share of the assets quoted.</summary>
    private static (FactorModel Model, DaySoFar Day) Morning(MarketCase market)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        (FactorModel model, Random random) = (Dense.Fit(returns, factors), market.Random());
        double size = Math.Pow(10, (3 * random.NextDouble()) - 1), quoted = 2 * random.NextDouble();
        double[] soFar = [.. returns.Row(0).Select(value => random.NextDouble() < quoted ? size * value : double.NaN)];
        return (model, model.MeasureDay(soFar, random.NextDouble()));
    }
}
