using FactorCov.Kernels;
using MathNet.Numerics.Statistics;

namespace FactorCov.Estimators.Tests;

/// <summary>Latent factors, gaps and cross-validation, on markets whose truth is known.</summary>
public class FittingTests
{
    [Theory]
    [InlineData(40, 200)]
    [InlineData(200, 60)]
    public void Auto_seldom_finds_a_factor_in_pure_noise(int assets, int days)
    {
        Random random = new(1);
        int found = Enumerable.Range(0, 200)
            .Count(_ => Dense.Fit(Draw.Matrix(days, assets, random), Draw.Matrix(days, 3, random)).LatentFactors > 0);
        Assert.InRange(found, 0, 6);
    }

    [Fact]
    public void Auto_leaves_many_small_sectors_to_the_sparse_part()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(2_000);
        Assert.InRange(FactorModel.Fit(market.Returns, market.Factors).LatentFactors, 0, 4);
    }

    [Theory]
    [InlineData(60, LatentBasis.Correlation)]
    [InlineData(300, LatentBasis.Covariance)]
    public void Auto_finds_the_factors_that_are_there(int assets, LatentBasis basis)
    {
        Random random = new(2);
        Matrix<double> returns =
            (Draw.Matrix(150, 4, random) * Draw.Matrix(4, assets, random)) + (2 * Draw.Matrix(150, assets, random));
        FactorModel model = Dense.Fit(0.01 * returns, null, new() { LatentBasis = basis });
        Assert.Equal(["latent1", "latent2", "latent3", "latent4"], model.Factors);
        Assert.All(model.ToLoadingMatrix().ColumnSums(), sum => Close.AtLeast(0, sum));
    }

    [Theory]
    [InlineData(true, null)]
    [InlineData(true, 40)]
    [InlineData(false, null)]
    [InlineData(false, 40)]
    public void Late_listings_keep_their_variance_and_covariances(bool observed, int? latent)
    {
        (double Variance, double Covariance)[] ratios =
            [.. Enumerable.Range(0, 4).Select(seed => LateListingRatios(observed, latent, seed))];
        Assert.All(ratios, ratio => Close.To([1, 1], [ratio.Variance, ratio.Covariance], 0.07));
    }

    [Fact]
    public void A_sector_that_is_listed_late_keeps_the_risk_of_its_own_factor()
    {
        Random random = new(5);
        Matrix<double> factors = Draw.Matrix(500, 2, random);
        Matrix<double> returns = Draw.Matrix(500, 300, random)
            .MapIndexed(
                (day, i, x) => i >= 60 ? x + factors[day, 0] : day < 350 ? double.NaN : x + factors.Row(day).Sum());
        FactorModel model = Dense.Fit(returns, factors.RemoveColumn(1));
        Close.To(
            factors.Column(0).PopulationVariance() + factors.Column(1).Skip(350).PopulationVariance(),
            model.Variance([.. Enumerable.Range(0, 300).Select(i => i < 60 ? 1.0 / 60 : 0)]),
            0.1);
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(8, 3)]
    [InlineData(100, 2)]
    public void A_few_long_histories_are_not_taken_for_the_factor_of_the_young(int young, int old)
    {
        Random random = new(7);
        double[] factor = Draw.Vector(2_000, random);
        Matrix<double> returns = Draw.Matrix(2_000, young + old, random)
            .MapIndexed(
                (day, i, x) => i >= young ? x + (0.3 * factor[day]) : day < 1_400 ? double.NaN : x + factor[day]);
        Matrix<double> covariance = Dense.Fit(returns, null).ToCovarianceMatrix();
        Close.To(0.3, covariance.SubMatrix(0, young, young, old).Enumerate().Average(), 0.1, scale: 1);
        Close.To(1.09, covariance[young, young], 0.1);
    }

    [Fact]
    public void The_held_out_likelihood_is_that_of_the_known_returns()
    {
        Random random = new(6);
        Matrix<double> returns = WithGaps(Fixture.Market(assets: 20).Returns, (_, _) => random.Next(8) == 0);
        Sample sample = Sample.Of(Dense.Assets(returns), null);
        using WorkerTeam team = new(1);
        FitOptions options = new() { Intercept = false };
        FactorModel model = Dense.Fit(returns, null, options);
        WeightedSample data = new FactorFit().Regress(sample, options, heldOut: 0..0, [], team);
        Matrix<double> sigma = model.ToCovarianceMatrix();
        double expected = returns.EnumerateRows(10, 30).Sum(day =>
        {
            int[] known = [.. Enumerable.Range(0, 20).Where(i => !double.IsNaN(day[i]))];
            var part =
                Matrix<double>.Build.Dense(known.Length, known.Length, (i, j) => sigma[known[i], known[j]]).Cholesky();
            Vector<double> x = Dense.Vector([.. known.Select(i => day[i])]);
            return part.DeterminantLn + (x * part.Solve(x));
        });
        Close.To(
            expected, new HeldOutLikelihood(data, new double[20], 10..40, null, team).Loss(model.State.Inverse), 1e-11);
    }

    [Fact]
    public void A_short_history_takes_only_the_latent_factors_that_it_can_support()
    {
        Matrix<double> returns = SimulatedMarket.Sectors(200).Returns.ToMatrix();
        returns.SetSubMatrix(0, 0, Matrix<double>.Build.Dense(436, 1, double.NaN));
        returns[3, 1] = double.NaN;
        Matrix<double> loadings = Dense.Fit(returns, null, new() { LatentFactors = 30 }).ToLoadingMatrix();
        Assert.InRange(loadings.Row(0).Count(x => x != 0), 5, 8);
        Assert.DoesNotContain(0, loadings.Row(1));
    }

    [Fact]
    public void A_pair_is_measured_on_the_days_that_it_shares()
    {
        Matrix<double> returns = Draw.Noise(4_000, 4, Tails.Normal, new Random(3));
        returns.SetSubMatrix(0, 0, Matrix<double>.Build.Dense(3_000, 1, double.NaN));
        returns.SetSubMatrix(2_000, 1, Matrix<double>.Build.Dense(2_000, 1, double.NaN));
        Matrix<double> covariance =
            Dense.Fit(returns, null, new() { LatentFactors = 0, Rule = ThresholdRule.Hard }).ToCovarianceMatrix();
        Close.To(0.81, covariance[0, 2], 0.15);
        Close.To(0.81, covariance[1, 2], 0.15);
        Assert.Equal(0, covariance[0, 1]);
    }

    [Fact]
    public void An_asset_below_the_minimum_history_is_left_out_and_named()
    {
        (Matrix<double> returns, Matrix<double> factors) = Fixture.Market(days: 200);
        returns.SetSubMatrix(0, 1, Matrix<double>.Build.Dense(141, 1, double.NaN));
        returns.SetSubMatrix(0, 2, Matrix<double>.Build.Dense(140, 1, double.NaN));
        FactorModel model = Dense.Fit(returns, factors);
        Assert.Equal((-1, 1), (model.IndexOf("A1"), model.IndexOf("A2")));
        Assert.Contains("'A1' has only 59 returns", model.Warnings[0].ToString());
        Fixture.Refuses(() => model.BindWeights([new("A1", 1)]), "'A1'", "too short");
        Assert.Equal(30, Dense.Fit(returns, factors, new() { MinimumHistory = 59 }).Assets.Count);
        Fixture.Refuses(() => Dense.Fit(returns * double.NaN, factors), "No asset has the minimum history");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cross_validation_cuts_low_where_there_are_pairs_and_high_where_there_are_none(bool gaps)
    {
        Random random = new(4);
        Matrix<double> Holes(Matrix<double> x) => WithGaps(
            x.MapIndexed((_, i, r) => i == 0 ? 0 : r),
            (day, i) => i > 0 && gaps && (random.Next(40) == 0 || day < 5 * (i - 70)));
        FitOptions options = new() { CrossValidate = true, LatentFactors = 0 };
        SimulatedMarket market = SimulatedMarket.Sectors(100, 300);
        Matrix<double> returns = Holes(market.Returns.ToMatrix());
        FactorModel model = Dense.Fit(returns, market.Factors.ToMatrix(), options);
        double chosen = model.Diagnostics.Constant!.Value;

        Assert.InRange(chosen, 0.75, 1.25);
        Assert.InRange(
            Dense.Fit(Holes(Draw.Matrix(300, 100, random)), null, options).Diagnostics.Constant!.Value, 1.5, 3);
        Assert.Equal(
            Dense.Fit(returns, market.Factors.ToMatrix(), new() { Constant = chosen, LatentFactors = 0 })
                .ToCovarianceMatrix(),
            model.ToCovarianceMatrix());
    }

    /// <summary>On one thread. Math.NET's Map uses several, and a Random that they share can stick at 0.</summary>
    private static Matrix<double> WithGaps(Matrix<double> x, Func<int, int, bool> isGap) =>
        Matrix<double>.Build.Dense(x.RowCount, x.ColumnCount, (day, i) => isGap(day, i) ? double.NaN : x[day, i]);

    private static (double Variance, double Covariance) LateListingRatios(bool observed, int? latent, int seed)
    {
        SimulatedMarket market = SimulatedMarket.Sectors(300, 500, seed);
        Matrix<double> returns = market.Returns.ToMatrix();
        Matrix<double> Fit() => Dense.Fit(
            returns,
            observed ? market.Factors.ToMatrix() : null,
            new() { LatentFactors = latent }).ToCovarianceMatrix();
        Matrix<double> full = Fit();
        returns.SetSubMatrix(0, 0, Matrix<double>.Build.Dense(350, 60, double.NaN));
        Matrix<double> ragged = Fit();
        return (
            Enumerable.Range(0, 60).Select(i => ragged[i, i] / full[i, i]).Median(),
            ragged.SubMatrix(0, 60, 60, 240).Enumerate().Sum() / full.SubMatrix(0, 60, 60, 240).Enumerate().Sum());
    }
}
