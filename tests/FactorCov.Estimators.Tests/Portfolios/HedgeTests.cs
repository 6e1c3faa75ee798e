using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class HedgeTests
{
    private readonly FactorModel _model = RebalanceCase.DrawModel(40, Hardships.Twins, new Random(1));
    private readonly double[] _weights = Draw.Vector(40, new Random(2));

    [Fact]
    public void Given_instruments_leave_no_covariance_with_the_hedged_portfolio()
    {
        int[] instruments = [9, 0, 1, 22];
        double[] amounts = new double[4];

        HedgeResult result = _model.Hedge(_weights, instruments, amounts);

        Vector<double> hedged = Dense.Vector(Plus(_weights, instruments, amounts));
        Vector<double> covariances = _model.ToCovarianceMatrix() * hedged;
        Close.To(new double[4], [.. instruments.Select(asset => covariances[asset])], 1e-10, result.VarianceBefore);
        Close.To(covariances * hedged, result.Variance, 1e-8);
        Close.To(_model.Volatility(_weights), result.VolatilityBefore, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_best_few_equal_a_search_by_brute_force(int count)
    {
        int[] instruments = new int[count], candidates = [.. Enumerable.Range(10, 24)];
        double[] amounts = new double[count];
        Matrix<double> sigma = _model.ToCovarianceMatrix();
        Vector<double> covariances = sigma * Dense.Vector(_weights);
        double Gain(int[] subset)
        {
            Vector<double> own = Dense.Vector([.. subset.Select(asset => covariances[asset])]);
            return own * Matrix<double>.Build.Dense(count, count, (i, j) => sigma[subset[i], subset[j]]).Solve(own);
        }

        HedgeResult result = _model.BestHedge(_weights, candidates, instruments, amounts);

        Assert.Equal(Subsets(candidates, count).MaxBy(Gain), instruments.Order());
        Close.To(_model.Variance(Plus(_weights, instruments, amounts)), result.Variance, 1e-8);
    }

    [MarketDataFact]
    public void The_best_single_hedge_among_thousands_equals_brute_force()
    {
        FactorCov.Data.MarketData data = Prices("us_2012_2014_prices.csv.gz");
        FactorModel model = FactorModel.Fit(data.Returns, data.Factors);
        int[] all = [.. Enumerable.Range(0, model.Assets.Count)], instrument = new int[1];
        Book book = new(model);
        book.Fill(all, Draw.Vector(all.Length, new Random(1)));

        // The variance after a trade is a parabola, which three what-ifs give.
        double Least(int asset)
        {
            double up = book.VarianceAfter(asset, 1), down = book.VarianceAfter(asset, -1);
            return book.Variance - ((up - down) * (up - down) / (8 * (up + down - (2 * book.Variance))));
        }

        HedgeResult result = model.BestHedge(book, instrument, new double[1]);

        Assert.Equal(all.Where(asset => !model.BasisOf(asset).HasStopped).MinBy(Least), instrument[0]);
        Close.To(Least(instrument[0]), result.Variance, 1e-9);
    }

    [Fact]
    public void No_exchange_improves_a_larger_hedge()
    {
        int[] instruments = new int[9];
        double[] amounts = new double[9];

        HedgeResult result = _model.BestHedge(_weights, instruments, amounts);

        Close.To(_model.Variance(Plus(_weights, instruments, amounts)), result.Variance, 1e-7);
        Assert.All(
            from member in instruments
            from other in Enumerable.Range(0, 40).Except(instruments)
            select _model.Hedge(_weights, [.. instruments.Except([member]), other], amounts).Variance,
            variance => Close.AtLeast(result.Variance * (1 - 1e-7), variance));
    }

    [Fact]
    public void Useless_instruments_are_not_traded()
    {
        FactorModel model = FactorModel.FromParts(new ModelParts
        {
            Assets = ["stock", "future", "fund", "cash"],
            Factors = ["market"],
            Loadings = [[1.5], [1], [2], [0]],
            FactorCovariance = [[1e-4]],
            ResidualVariances = [4e-4, 0, 0, 0],
        });
        int[] instruments = new int[3];
        double[] amounts = new double[3];

        HedgeResult given = model.Hedge([1, 0, 0, 0], [3, 1, 2], amounts);
        Close.To([0, -1.5, 0], amounts, 1e-15);
        Close.To(0.02, given.Volatility, 1e-15);
        Assert.Equal((1, 1), (given.Count, model.BestHedge([1, 0, 0, 0], instruments, amounts).Count));
        Assert.Equal([0, -1, -1], instruments);
        Assert.Equal(0, model.BestHedge(new double[4], instruments, amounts).Count);
    }

    [Fact]
    public void An_asset_that_has_stopped_is_no_hedge()
    {
        int[] best = new int[1], next = new int[1];
        double[] amount = new double[1];
        _model.BestHedge(_weights, best, amount);
        RebalanceCase.Stop(_model, best[0]);

        _model.BestHedge(_weights, next, amount);

        Assert.NotEqual(best, next);
        Assert.Equal(0, _model.BestHedge(_weights, best, next, amount).Count);
        Refuses(() => _model.Hedge(_weights, best, amount), $"'A{best[0]}' has stopped");
    }

    [Fact]
    public void A_live_book_is_hedged_without_allocating()
    {
        Book book = new(_model);
        book.Fill([.. Enumerable.Range(0, 40)], _weights);
        int[] instruments = new int[2];
        double[] amounts = new double[2];

        Assert.Equal(0, Allocations.OnThisThread(() =>
        {
            _model.BestHedge(book, instruments, amounts);
            _model.Hedge(book, instruments, amounts);
        }));
        Close.To(book.VarianceAfter(instruments, amounts), _model.Hedge(book, instruments, amounts).Variance, 1e-8);
        Refuses(() => Model().Hedge(book, instruments, amounts), "Move it");
        Refuses(() => _model.Hedge(book, [3, 3], amounts), "'A3' is named twice");
        Refuses(() => _model.Hedge(book, [3, 40], amounts), "Index 40");
    }

    [Fact]
    public void A_position_that_the_model_lacks_is_hedged_too()
    {
        Book book = new(_model);
        book.AssumeRisk(book.HandleOf("NEWCO"), volatility: 0.03, marketCorrelation: 0.6);
        book.SetPosition(book.HandleOf("NEWCO"), 1e6);
        int[] instrument = new int[1];
        double[] amount = new double[1];

        HedgeResult result = _model.BestHedge(book, instrument, amount);

        Close.To(3e4, result.VolatilityBefore, 1e-12);
        Close.To(book.VarianceAfter(instrument[0], amount[0]), result.Variance, 1e-12);
        Close.AtMost(0.9 * result.VarianceBefore, result.Variance);
        Close.To(book.VarianceAfter(instrument[0], 2 * amount[0]), result.VarianceBefore, 1e-12);
    }

    private static double[] Plus(double[] weights, int[] instruments, double[] amounts) =>
        [.. weights.Select((weight, i) => weight + (instruments.IndexOf(i) is >= 0 and int k ? amounts[k] : 0))];

    private static IEnumerable<int[]> Subsets(int[] items, int count) => count == 0
        ? [[]]
        : items.SelectMany((first, k) => Subsets(items[(k + 1)..], count - 1).Select(rest => (int[])[first, .. rest]));
}
