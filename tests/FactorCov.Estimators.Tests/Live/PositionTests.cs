using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class PositionTests
{
    private readonly FactorModel _model = Model();
    private readonly Random _random = new(1);
    private readonly Book _book;
    private readonly AssetHandle _first, _second;

    public PositionTests()
    {
        _book = new Book(_model);
        (_first, _second) = (_book.HandleOf("A0"), _book.HandleOf("A1"));
    }

    [Fact]
    public void Buying_in_lots_and_selling_them_all_leaves_nothing()
    {
        int dusty = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            double[] lots = [.. Enumerable.Range(0, 2 + (trial % 40)).Select(_ => _random.Next(1, 50_000_000) / 100.0)];
            Array.ForEach(lots, lot => _book.Fill(_first, lot));
            double[] sales = (trial % 3) switch
            {
                0 => [.. lots.Order()],
                1 => [(double)lots.Sum(lot => (decimal)lot)],
                _ => [_book.PositionOf(_first)],
            };
            dusty += sales.Aggregate(lots.Sum(), (left, sale) => left - sale) == 0 ? 0 : 1;
            foreach (double sale in sales)
            {
                Assert.True(_book.Reduces(_first, -sale));
                _book.Fill(_first, -sale);
            }

            Assert.Equal((0, 0), (_book.PositionOf(_first), _book.Variance));
        }

        Assert.InRange(dusty, 100, 600);
    }

    [Theory]
    [InlineData(1e9, 0.01)]
    [InlineData(1e-6, 1e-18)]
    public void A_small_remainder_is_no_dust(double bought, double left)
    {
        _book.Fill(_first, bought);
        _book.Fill(_first, left - bought);
        Close.To(left, _book.PositionOf(_first), 1e-3);
    }

    [Theory]
    [InlineData(1e12)]
    [InlineData(1e18)]
    [InlineData(1e30)]
    [InlineData(1e150)]
    public void A_mistaken_fill_that_is_reversed_leaves_no_trace(double mistake)
    {
        _book.Fill([0, 1, 2], [100.25, -70_000, 3e5]);
        double[] positions = [.. _book.Positions];
        (double variance, double next) = (_book.Variance, _book.VarianceAfter(3, 1e5));
        for (int asset = 0; asset < 6; asset++)
        {
            _book.Fill(asset, mistake);
            _book.Fill(asset, -mistake);
            Assert.Equal(positions, _book.Positions);
            Close.To([variance, next], [_book.Variance, _book.VarianceAfter(3, 1e5)], 1e-13);
        }

        _book.Fill(_first, -100);
        Assert.Equal(0.25, _book.PositionOf(_first));
    }

    [Fact]
    public void A_book_that_is_flat_again_answers_as_a_new_one()
    {
        _book.Fill([0, 1, 2], [0.1, 1e30, 7e29]);
        _book.Fill([1, 0, 2], [-1e30, -0.1, -7e29]);
        Assert.Equal(_model.AssetVariances.ToArray(), Enumerable.Range(0, 30).Select(i => _book.VarianceAfter(i, 1)));
    }

    [Fact]
    public void Only_a_trade_towards_zero_reduces()
    {
        _book.Fill([_first, _second], [10, -10]);
        double[] amounts = [-11, -10, -1, 0, 1, 10, 11, double.NaN];
        Assert.Equal([-10, -1], amounts.Where(amount => _book.Reduces(_first, amount)));
        Assert.Equal([1, 10], amounts.Where(amount => _book.Reduces(_second, amount)));
        Assert.DoesNotContain(amounts, amount => _book.Reduces(_book.HandleOf("A2"), amount));
    }

    [Fact]
    public void A_position_is_set_exactly()
    {
        _book.Fill([_first, _second], [1e7 / 3, 5]);
        _book.SetPosition(_first, 0.1);
        _book.SetPosition(_book.HandleOf("unknown"), 0);
        Refuses(() => _book.SetPosition(_first, double.NaN), "'A0'");
        Assert.Equal([0.1, 5], _book.Positions[..2]);
        Close.To(_model.Variance(_book.Positions), _book.Variance, 1e-12);
    }

    [Fact]
    public void Marking_to_market_grows_positions_and_gives_the_profit()
    {
        AssetHandle third = _book.HandleOf("A2"), unknown = _book.HandleOf("unknown");
        _book.Fill([_first, _second, third], [200, -100, 50]);
        Refuses(() => _book.MarkToMarket([_first, _second], [0.5, -2]), "'A1'", "-1 or more");
        Refuses(() => _book.MarkToMarket([_first, _first], [0.5, 0.5]), "'A0' has two");
        Refuses(() => _book.MarkToMarket([_second, _first], [0.5, 1e300]), "'A0'", "too large");
        Refuses(() => _book.MarkToMarket([_first], []), "0 values for 1 assets");
        Assert.Equal(150, _book.MarkToMarket([third, unknown, _first, _second], [double.NaN, 9, 0.25, -1]));
        Assert.Equal([250, 0, 50], _book.Positions[..3]);
        Close.To(_model.Variance(_book.Positions), _book.Variance, 1e-13);
    }

    [Fact]
    public void Shares_that_were_marked_for_a_year_are_sold_without_dust()
    {
        const int Shares = 1_700;
        double price = 43.21;
        _book.Fill(_first, Shares * price);
        for (int day = 0; day < 252; day++)
        {
            double next = Math.Round(price * (0.98 + (0.04 * _random.NextDouble())), 2);
            _book.MarkToMarket([_first], [(next / price) - 1]);
            price = next;
        }

        Assert.NotEqual(Shares * price, _book.PositionOf(_first));
        _book.Fill(_first, -Shares * price);
        Assert.Equal(0, _book.PositionOf(_first));
    }
}
