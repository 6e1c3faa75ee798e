namespace FactorCov.Properties;

public class SurProperties
{
    [SeededProperty(MaxTest = 30)]
    public void The_same_regressors_everywhere_give_least_squares(MarketCase market, FitOptions options)
    {
        (Matrix<double> responses, Matrix<double> shared) = (market with { Factors = market.Factors + 1 }).Data();
        Matrix<double>[] regressors = [.. Enumerable.Repeat(shared, market.Assets)];
        AssertLeastSquares(responses, regressors, options);
    }

    [SeededProperty(MaxTest = 30)]
    public void A_diagonal_covariance_gives_least_squares(MarketCase market, FitOptions options)
    {
        options = options with { Scale = ThresholdScale.Correlation, Omega = 1.001 };
        SurResult result = AssertLeastSquares(market.Data().Returns, OwnRegressors(market), options);

        // The errors differ only in their divisors, T and T - K.
        foreach (IGrouping<string, SurCoefficient> terms in result.Coefficients.GroupBy(row => row.Equation))
        {
            double ratio = Math.Sqrt(1 - ((double)terms.Count() / market.Days));
            Assert.All(terms, row => Close.To(ratio * row.LeastSquaresStandardError, row.StandardError!.Value, 1e-10));
        }
    }

    [SeededProperty(MaxTest = 30)]
    public void Rescaling_one_response_rescales_only_its_own_results(MarketCase market, FitOptions options)
    {
        Random random = market.Random();
        int chosen = random.Next(market.Assets);
        double factor = Math.Pow(10, (20 * random.NextDouble()) - 10) * (random.Next(2) == 0 ? 1 : -1);
        Matrix<double> responses = market.Data().Returns, scaled = responses.Clone();
        scaled.SetColumn(chosen, factor * responses.Column(chosen));
        Matrix<double>[] regressors = OwnRegressors(market);
        SurResult before = Fit(responses, regressors, options), after = Fit(scaled, regressors, options);
        foreach ((SurCoefficient plain, SurCoefficient row) in before.Coefficients.Zip(after.Coefficients))
        {
            double own = row.Equation == Name(chosen) ? factor : 1, error = Math.Abs(own) * plain.StandardError!.Value;
            Close.To(own * plain.Estimate, row.Estimate, 1e-7, scale: error);
            Close.To(error, row.StandardError!.Value, 1e-7);
        }
    }

    [SeededProperty(MaxTest = 30)]
    public void Both_solvers_agree(MarketCase market, FitOptions options)
    {
        (Matrix<double> responses, Matrix<double>[] regressors) = (market.Data().Returns, OwnRegressors(market));
        string asked = Name(market.Random().Next(market.Assets));
        SurResult dense = Fit(responses, regressors, options);
        SurResult iterative = Fit(responses, regressors, options, SurSolver.Iterative, [asked]);
        foreach ((SurCoefficient expected, SurCoefficient row) in dense.Coefficients.Zip(iterative.Coefficients))
        {
            Close.To(expected.Estimate, row.Estimate, 1e-8, scale: expected.StandardError);
            Assert.Equal(row.Equation == asked, row.StandardError is not null);
            if (row.StandardError is double error)
            {
                Close.To(expected.StandardError!.Value, error, 1e-9);
            }
        }
    }

    private static string Name(int equation) => $"e{equation}";

    /// <summary>From one to three for each equation, all with a part in common.</summary>
    private static Matrix<double>[] OwnRegressors(MarketCase market)
    {
        Random random = market.Random();
        double[] common = [.. Enumerable.Range(0, market.Days).Select(_ => random.NextDouble())];
        return [.. Enumerable.Range(0, market.Assets).Select(_ =>
            Matrix<double>.Build.Dense(market.Days, random.Next(1, 4), (day, _) => common[day] + random.NextDouble()))];
    }

    private static SurResult AssertLeastSquares(
        Matrix<double> responses, Matrix<double>[] regressors, FitOptions options)
    {
        Vector<double> ones = Vector<double>.Build.Dense(responses.RowCount, 1);
        double[] expected = [.. regressors.SelectMany(
            (x, i) => (options.Intercept ? x.InsertColumn(0, ones) : x).QR().Solve(responses.Column(i)))];
        SurResult result = Fit(responses, regressors, options);
        Assert.Equal(expected.Length, result.Coefficients.Count);
        foreach ((double alone, SurCoefficient row) in expected.Zip(result.Coefficients))
        {
            Close.To(alone, row.LeastSquaresEstimate, 1e-8, scale: row.LeastSquaresStandardError);
            Close.To(alone, row.Estimate, 1e-8, scale: row.LeastSquaresStandardError);
        }

        return result;
    }

    private static SurResult Fit(
        Matrix<double> responses,
        Matrix<double>[] regressors,
        FitOptions options,
        SurSolver solver = SurSolver.Dense,
        string[]? errorsFor = null) => Sur.Fit(
            regressors.Select(
                (x, i) => new SurEquation(Name(i), responses.Column(i).ToArray(), Panel.FromRows(x.ToArray()))),
            new SurOptions
            {
                Fit = options with { LatentFactors = 0, HalfLife = null },
                Solver = solver,
                StandardErrorsFor = errorsFor,
            });
}
