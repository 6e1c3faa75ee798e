using FactorCov.Kernels;

namespace FactorCov.Properties;

public class ForecastProperties
{
    public enum Hostile
    {
        Sparse,
        Constant,
        Copy,
        Wild,
        OddDays,
    }

    [SeededProperty(MaxTest = 40)]
    public void The_forecast_equals_the_plain_estimator(MarketCase market, bool heavy, bool gaps, bool daily)
    {
        market = market with
        {
            Assets = 10 + (market.Assets % 45),
            Days = 80 + market.Days,
            Tails = heavy ? Tails.Heavy : Tails.Normal,
        };
        (Matrix<double> returns, Matrix<double> factors) = Untidy(market, gaps);
        Close.AsCorrelations(
            PlainForecast.Covariance(returns, factors, daily ? 1 : 21), Unchecked(returns, factors, daily), 1e-3);
    }

    [SeededProperty(MaxTest = 120)]
    public void Every_asset_gets_a_symmetric_definite_forecast_that_Woodbury_inverts(
        MarketCase market, bool gaps, bool daily)
    {
        (Matrix<double> returns, Matrix<double> factors) = Data(market, gaps);
        FactorModel model = Dense.Fit(returns, factors, Options(daily));
        Matrix<double> covariance = model.ToCovarianceMatrix(), precision = model.ToPrecisionMatrix();
        Assert.Equal((market.Assets, market.Factors), (model.Assets.Count, model.ObservedFactors));
        Assert.All(
            [covariance, precision], matrix => Assert.Equal(matrix.ToColumnMajorArray(), matrix.ToRowMajorArray()));
        Close.AtLeast(1e-10, Dense.Eigenvalues(Dense.Correlation(covariance))[0]);
        Close.AsCorrelations(covariance.Cholesky().Solve(Dense.Identity(market.Assets)), precision, 1e-5);
        Close.To(covariance.Cholesky().DeterminantLn, model.LogDeterminant(), 1e-6, market.Assets);
    }

    [SeededProperty]
    public void Reordering_the_assets_reorders_the_forecast(MarketCase market, bool gaps, bool daily)
    {
        (Matrix<double> returns, Matrix<double> factors) = Data(market, gaps);
        int[] order = [.. Enumerable.Range(0, market.Assets)];
        market.Random().Shuffle(order);
        Matrix<double> covariance = Dense.Fit(returns, factors, Options(daily)).ToCovarianceMatrix();
        Close.AsCorrelations(
            covariance.MapIndexed((i, j, _) => covariance[order[i], order[j]]),
            Dense.Fit(
                returns.MapIndexed((day, i, _) => returns[day, order[i]]),
                factors,
                Options(daily)).ToCovarianceMatrix(),
            1e-5);
    }

    [SeededProperty]
    public void A_change_of_unit_scales_the_forecast(MarketCase market, bool gaps, bool daily)
    {
        (Matrix<double> returns, Matrix<double> factors) = Data(market with { Tails = Tails.Normal }, gaps);
        double unit = Math.Pow(10, market.Random().Next(-12, 12));
        Close.AsCorrelations(
            unit * unit * Unchecked(returns, factors, daily),
            Unchecked(unit * returns, factors.Map(x => 100 * x), daily),
            1e-5);
    }

    [SeededProperty(MaxTest = 12)]
    public void The_number_of_threads_changes_no_bit(MarketCase market, bool gaps, bool daily)
    {
        (Matrix<double> returns, Matrix<double> factors) =
            Data(market with { Assets = 3 * market.Assets, Days = 3 * market.Days }, gaps);
        Assert.Equal(
            Dense.Fit(returns, factors, Options(daily)).ToPrecisionMatrix(),
            Dense.Fit(returns, factors, Options(daily) with { Threads = 3 }).ToPrecisionMatrix());
    }

    [SeededProperty(MaxTest = 30)]
    public void A_declared_asset_less_its_basket_is_the_same_spread_whatever_the_basket_does(
        MarketCase market, bool daily)
    {
        (Matrix<double> returns, Matrix<double> factors) =
            (market with { Assets = market.Assets + 3, Tails = Tails.Normal }).Data();
        Matrix<double> plain = Dense.Fit(
            returns, factors, Options(daily) with { Links = new(new AssetLink("A0", "A1", 0)) }).ToCovarianceMatrix();
        returns.SetColumn(0, returns.Column(0) + (0.5 * returns.Column(1)) - (2 * returns.Column(2)));
        FactorModel model = Dense.Fit(
            returns, factors, Options(daily) with { Links = new(new("A0", "A1", 0.5), new AssetLink("A0", "A2", -2)) });
        Close.To(plain[0, 0], model.Variance([0, 1, 2], [1, -0.5, 2]), 1e-6);
    }

    [SeededProperty(MaxTest = 50)]
    public void One_hostile_column_moves_the_others_forecasts_little(MarketCase market, Hostile kind, bool daily)
    {
        SimulatedMarket tidy = SimulatedMarket.Stocks(60 + market.Assets, 300 + market.Days, market.Seed);
        Matrix<double> returns = tidy.Returns.ToMatrix();
        Random random = market.Random();
        double[] noise = Draw.Vector(returns.RowCount, random);
        int first = random.Next(2) * random.Next(returns.RowCount), copied = random.Next(returns.ColumnCount);
        Vector<double> column =
            Vector<double>.Build.Dense(returns.RowCount, day => day < first ? double.NaN : kind switch
            {
                Hostile.Sparse => random.Next(20) == 0 ? 0.1 * noise[day] : double.NaN,
                Hostile.Constant => 0,
                Hostile.Copy => returns[day, copied],
                Hostile.Wild => Math.Exp(0.1 * Math.Pow(noise[day], 3)) - 1,
                _ => day % 5 == 2 ? 0.05 * noise[day] : double.NaN,
            });
        FactorModel alone = Dense.Fit(returns, null, Options(daily));
        FactorModel beside = Dense.Fit(returns.InsertColumn(returns.ColumnCount, column), null, Options(daily));
        double[] moves =
        [
            .. Enumerable.Range(0, returns.ColumnCount)
                .Select(i => Math.Abs(Math.Log(beside.AssetVariances[i] / alone.AssetVariances[i])) / 2),
        ];
        Assert.All(Enumerable.Range(0, moves.Length), i => Assert.Equal(alone.BasisOf(i), beside.BasisOf(i)));
        Close.AtMost(0.03, moves.Average());
        Close.AtMost(0.15, moves.Max());
    }

    private static FitOptions Options(bool daily) =>
        new() { ForecastHorizon = daily ? 1 : 21, Backend = DenseBackend.Managed };

    /// <summary>
    /// The estimator's covariance, without the checks of the data. Those read returns as fractions of a price, so ten
    /// times an ordinary jump can be a bad tick to them.
    /// </summary>
    private static Matrix<double> Unchecked(Matrix<double> returns, Matrix<double> factors, bool daily)
    {
        FactorModel model = new(isReusable: false);
        using WorkerTeam team = Dense.DirtyTeam();
        Sample sample = Sample.Of(Dense.Assets(returns), Dense.Factors(factors));
        new ForecastEstimator().Fit(sample, [], daily ? 1 : 21, Options(daily), model.UncheckedState, team);
        model.UncheckedState.IsComplete = true;
        return model.ToCovarianceMatrix();
    }

    private static (Matrix<double> Returns, Matrix<double> Factors) Data(MarketCase market, bool gaps)
    {
        // The first asset has a whole history that varies, which is all that a forecast needs.
        (Matrix<double> returns, Matrix<double> factors) = WithTwins(market);
        returns.SetColumn(0, 0.01 * Dense.Vector(Draw.Vector(market.Days, market.Random())));
        return (gaps ? GapProperties.Punch(returns, market.Random()) : returns, factors);
    }

    /// <summary>
    /// Beside the twins, the first assets trade thinly, close early, and have calmed. With gaps the next are listed
    /// late, halted, full of holes, new and yet to trade.
    /// </summary>
    private static (Matrix<double> Returns, Matrix<double> Factors) Untidy(MarketCase market, bool gaps)
    {
        (Matrix<double> returns, Matrix<double> factors) = WithTwins(market);
        Vector<double> common = returns.RowSums() / market.Assets;
        Random random = market.Random();
        int days = market.Days;
        for (int day = 0; day < days; day++)
        {
            returns[day, 0] += 2 * common[day];
            if (day + 1 < days && random.Next(2) == 0)
            {
                (returns[day, 0], returns[day + 1, 0]) = (0, returns[day + 1, 0] + returns[day, 0]);
            }

            returns[day, 1] += common[day] + (2 * common[Math.Max(0, day - 1)]);
            returns[day, 2] /= day < days - 20 ? 1 : 30;
            bool[] lacks = [day < days * 2 / 5, day > days * 4 / 5, random.Next(10) == 0, day < days - 12, day < days];
            for (int k = 0; gaps && k < Math.Min(lacks.Length, market.Assets - 6); k++)
            {
                returns[day, 3 + k] = lacks[k] ? double.NaN : returns[day, 3 + k];
            }
        }

        return (returns, factors);
    }

    /// <summary>The last three assets make a chain of twins, one of them inverse.</summary>
    private static (Matrix<double> Returns, Matrix<double> Factors) WithTwins(MarketCase market)
    {
        (Matrix<double> returns, Matrix<double> factors) = market.Data();
        for (int asset = Math.Max(2, market.Assets - 2); asset < market.Assets; asset++)
        {
            returns.SetColumn(
                asset, ((asset % 2 == 0 ? 1.2 : -0.9) * returns.Column(asset - 1)) + (0.1 * returns.Column(asset)));
        }

        return (returns, factors);
    }
}
