using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class BookTests
{
    private readonly FactorModel _model = Model();
    private readonly Random _random = new(1);

    [Fact]
    public void A_million_fills_leave_no_drift()
    {
        Book book = new(_model);
        for (int fill = 0; fill < 1_000_000; fill++)
        {
            book.Fill(_random.Next(30), 1e6 * (_random.NextDouble() - 0.5));
        }

        Close.To(_model.Variance(book.Positions), book.Variance, 1e-11);
    }

    [Fact]
    public void A_huge_position_that_is_closed_leaves_a_small_book_accurate()
    {
        Book book = new(_model);
        book.Fill([0, 1], [100, -70]);
        book.Fill([2, 3], [1e8, 3e7]);
        book.Fill([3, 2], [-3e7, -1e8]);
        Close.To(_model.Variance(book.Positions), book.Variance, 1e-9);
    }

    [Fact]
    public void A_flat_book_has_exactly_no_risk()
    {
        Book book = new(_model);
        for (int round = 0; round < 100; round++)
        {
            int[] assets = [.. Enumerable.Range(0, 5).Select(k => (round + (3 * k)) % 30)];
            double[] amounts = Draw.Vector(5, _random), closing = [.. amounts.Select(amount => -amount)];
            book.Fill(assets, amounts);
            Assert.InRange(book.VarianceAfter(assets, closing), 0, 1e-14 * book.Variance);
            book.Fill(assets, closing);
            Assert.Equal((0, 0), (book.Variance, book.Volatility));
        }
    }

    [Fact]
    public void A_perfect_hedge_never_gives_NaN()
    {
        (Matrix<double> returns, Matrix<double> factors) = Market();
        returns.SetColumn(0, factors.Column(0));
        returns.SetColumn(1, 3 * factors.Column(0));
        FactorModel model = Dense.Fit(returns, factors);
        foreach (double amount in Draw.Vector(100, _random))
        {
            Book book = new(model);
            book.Fill(0, 3 * amount);
            double open = book.Volatility;
            Assert.InRange(Math.Sqrt(book.VarianceAfter(1, -amount)), 0, 1e-7 * open);
            book.Fill(1, -amount);
            Assert.InRange(book.Volatility, 0, 1e-7 * open);
            Assert.InRange(model.ComponentRisk(book.Positions, new double[30]), 0, 1e-7 * open);
        }
    }

    [Fact]
    public void A_refused_trade_leaves_the_book_unchanged()
    {
        Book book = new(_model);
        book.Fill(4, 2);
        (double variance, double next, double[] positions) =
            (book.Variance, book.VarianceAfter([1, 5], [1, 1]), book.Positions.ToArray());
        Refuses(() => book.Fill(5, double.NaN), "'A5'");
        Refuses(() => book.Fill(5, 1e300), "'A5'", "too large");
        Refuses(() => book.Fill([1, 5], [1, double.NegativeInfinity]), "'A5'");
        Refuses(() => book.Fill([1, -1], [1, 1]), "Index -1");
        Refuses(() => book.MoveTo(Dense.Fit(Market(assets: 4).Returns, null)), "holds 'A4'");
        Assert.Equal((variance, next), (book.Variance, book.VarianceAfter([1, 5], [1, 1])));
        Assert.Equal(positions, book.Positions);
    }

    [Fact]
    public void It_moves_by_name_and_outlives_the_storage_of_its_model()
    {
        Book book = new(_model);
        book.Fill([2, 9], [1, -3]);
        using FitWorkspace workspace = new();
        ModelStorage storage = new();
        FactorModel next = workspace.Fit(Market(assets: 3).Returns.ToPanel(["A9", "new", "A2"]), null, null, storage);
        double expected = next.Variance([-3, 5, 1]);
        book.MoveTo(next);
        workspace.Fit(Dense.Assets(Market(assets: 50).Returns), null, null, storage);

        Assert.Equal([-3, 0, 1], book.Positions.ToArray());
        Close.To(expected, book.VarianceAfter(book.IndexOf("new"), 5), 1e-13);
    }
}
