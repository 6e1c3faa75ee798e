namespace FactorCov.Properties;

public class GapProperties
{
    /// <summary>
    /// Late listings, delistings, halts, scattered holes and empty columns. The first asset stays whole.
    /// </summary>
    internal static Matrix<double> Punch(Matrix<double> returns, Random random)
    {
        Matrix<double> result = returns.Clone();
        for (int asset = 1; asset < returns.ColumnCount; asset++)
        {
            int kind = random.Next(7), from = random.Next(returns.RowCount), to = random.Next(from, returns.RowCount);
            for (int day = 0; day < returns.RowCount; day++)
            {
                bool missing = kind switch
                {
                    0 => day < from,
                    1 => day > from,
                    2 => day >= from && day <= to,
                    3 => random.NextDouble() < 0.3,
                    4 => from % 4 == 0,
                    _ => false,
                };
                result[day, asset] = missing ? double.NaN : result[day, asset];
            }
        }

        return result;
    }

    [SeededProperty(MaxTest = 150)]
    public void Any_pattern_of_gaps_gives_a_definite_model_that_accounts_for_every_asset(
        MarketCase market, FitOptions options, bool lenient)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        options = options with
        {
            MinimumHistory = lenient ? 1 : null,
            LatentFactors = market.Assets < 16 ? null : options.LatentFactors,
        };
        FactorModel model = Dense.Fit(Punch(returns, market.Random()), factors, options);
        Assert.True(model.IsInvertible);
        Close.AtLeast(0.02 - 1e-8, Dense.Eigenvalues(Dense.Correlation(Dense.Residual(model)))[0]);
        Close.AsCorrelations(
            model.ToCovarianceMatrix().Cholesky().Solve(Dense.Identity(model.Assets.Count)),
            model.ToPrecisionMatrix(),
            1e-5);
        IEnumerable<string?> leftOut =
            model.Warnings.Where(w => w.Kind == FitWarningKind.ShortHistory).Select(w => w.Asset);
        Assert.Equal(Dense.Assets(returns).Names.Order(), model.Assets.Concat(leftOut).Order());
    }

    [SeededProperty]
    public void Gaps_in_other_assets_never_change_the_variance_of_a_whole_one(MarketCase market, FitOptions options)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        options = options with { Intercept = true, LatentFactors = market.Assets < 16 ? null : options.LatentFactors };
        FactorModel ragged = Dense.Fit(Punch(returns, market.Random()), factors, options);
        Close.To(market.Fit(options).AssetVariances[0], ragged.AssetVariances[0], 1e-10);
    }

    [SeededProperty]
    public void Each_asset_is_regressed_on_exactly_its_own_days(MarketCase market)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        returns = Punch(returns, market.Random());
        FactorModel model = Dense.Fit(returns, factors, new FitOptions { LatentFactors = 0 });
        IReadOnlyList<string> names = Dense.Assets(returns).Names;
        foreach (int column in Enumerable.Range(0, market.Assets).Where(column => model.IndexOf(names[column]) >= 0))
        {
            int asset = model.IndexOf(names[column]);
            int[] days = [.. Enumerable.Range(0, market.Days).Where(day => !double.IsNaN(returns[day, column]))];
            Matrix<double> x = Matrix<double>.Build.Dense(
                days.Length, market.Factors + 1, (t, k) => k == 0 ? 1 : factors[days[t], k - 1]);
            Vector<double> y = Dense.Vector([.. days.Select(day => returns[day, column])]), expected = x.QR().Solve(y);
            double[] actual =
                [model.Intercepts[asset], .. Enumerable.Range(0, market.Factors).Select(k => model.Loadings(k)[asset])];
            Close.To(expected.ToArray(), actual, 1e-9);
            Close.To(Math.Pow((y - (x * expected)).L2Norm(), 2) / days.Length, model.ResidualVariances[asset], 1e-9);
        }
    }

    [SeededProperty(MaxTest = 20)]
    public void Later_data_never_changes_a_backtests_earlier_windows(MarketCase market, FitOptions options, bool gaps)
    {
        const int Step = 5, Windows = 4;
        BacktestOptions plan = new() { Window = market.Days, Step = Step, Fit = options with { LatentFactors = null } };
        (Matrix<double> returns, Matrix<double> factors) =
            (market with { Days = market.Days + (Step * Windows) + 2 }).Data();
        Random random = market.Random();
        returns = gaps ? Punch(returns, random) : returns;

        // From the middle of a holding period, so that even the weights then held must not change.
        int unchanged = (Step * random.Next(Windows)) + 1, from = market.Days + unchanged;
        Matrix<double> laterReturns =
            returns.MapIndexed((day, i, x) => day < from ? x : i % 5 == 4 ? double.NaN : (3 * x) + 0.01);
        Matrix<double> laterFactors = factors.MapIndexed((day, _, x) => day < from ? x : -2 * x);
        BacktestResult one = Backtest.Run(Dense.Assets(returns), Dense.Factors(factors), plan);
        BacktestResult other = Backtest.Run(Dense.Assets(laterReturns), Dense.Factors(laterFactors), plan);

        Assert.Equal(Windows, one.Windows);
        Assert.NotEqual(one.Estimators[0].Returns, other.Estimators[0].Returns);
        Assert.All(
            one.Estimators.Join(other.Estimators, e => e.Name, e => e.Name, (a, b) => (a, b)),
            both => Assert.Equal(both.a.Returns.Take(unchanged), both.b.Returns.Take(unchanged)));
    }
}
