using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class BookLimitTests
{
    // A29 is not listed, A0 has no size, and the order is not the model's.
    private static readonly Exposures Described = new Exposures(Enumerable.Range(0, 29).Select(i => $"A{28 - i}"))
        .WithLabels("sector", Enumerable.Range(0, 29).Select(i => $"S{(28 - i) % 3}"))
        .WithNumbers("size", [.. Enumerable.Range(0, 28).Select(i => Math.Sin(i + 1)), double.NaN]);

    private readonly Book _book = new(Model());

    [Fact]
    public void Exposures_and_breaches_equal_plain_sums_through_fills_and_moves()
    {
        Random random = new(3);
        AssetHandle[] assets = [.. _book.Assets.Select(_book.HandleOf)];
        _book.Fill(assets, Draw.Vector(30, random));
        _book.SetExposures(Described, Described.Names.Select(name => new ExposureLimit(name, -1, 2)));
        double[] Plain(Func<AssetHandle, double> position) => [.. Described.Names.Select((_, k) => assets.Sum(
            asset => Described.ValueOf(asset.Name, k) is var size && double.IsNaN(size) ? 0 : size * position(asset)))];
        int breaches = 0;
        for (int trade = 0; trade < 400; trade++)
        {
            AssetHandle[] legs = random.GetItems(assets, 1 + (trade % 3));
            double[] amounts = Draw.Vector(legs.Length, random), before = Plain(_book.PositionOf);
            double[] after = Plain(asset => _book.PositionOf(asset) + amounts.Where((_, k) => legs[k] == asset).Sum());
            string? expected = Described.Names
                .Where((_, k) => after[k] > Math.Max(2, before[k]) || after[k] < Math.Min(-1, before[k]))
                .FirstOrDefault();
            ExposureLimit? breach =
                legs.Length == 1 ? _book.BreachAfter(legs[0], amounts[0]) : _book.BreachAfter(legs, amounts);
            Assert.Equal(expected is null ? null : new ExposureLimit(expected, -1, 2), breach);
            breaches += breach is null ? 0 : 1;
            if (breach is null || trade % 10 == 0)
            {
                _book.Fill(legs, amounts);
                Close.To(after, _book.NamedExposures.ToArray(), 1e-13);
            }

            if (trade == 200)
            {
                Assert.Equal(10, _book.CarryTo(Dense.Fit(Market(assets: 20).Returns, null)));
            }
        }

        Assert.InRange(breaches, 50, 350);
    }

    [Fact]
    public void Rounding_breaks_no_limit()
    {
        (AssetHandle one, AssetHandle other) = (_book.HandleOf("A0"), _book.HandleOf("A3"));
        _book.SetExposures(Described, new ExposureLimit("sector=S0", 0, 0.3));
        _book.Fill(one, 0.3);
        _book.Fill(other, 1e30);
        _book.Fill(other, -1e30);
        Assert.Equal(0.3, _book.NamedExposures[0]);
        Assert.Null(_book.BreachAfter(one, -(0.1 + 0.2)));
        Assert.Null(_book.BreachAfter([one, other], [-0.3, 0.1 + 0.2]));
        Assert.NotNull(_book.BreachAfter(one, -0.300001));
    }

    [Fact]
    public void Limits_on_one_exposure_all_hold_and_bad_ones_are_refused()
    {
        AssetHandle asset = _book.HandleOf("A1");
        Refuses<InvalidOperationException>(() => _book.BreachAfter(asset, 1), "SetExposures");
        _book.SetExposures(Described, new("sector=S1", -5, 3), new("sector=S1", -2, 9));
        Refuses(() => _book.SetExposures(Described, new ExposureLimit("sector=S7", 0, 1)), "'sector=S7'");
        Refuses(() => _book.SetExposures(Described, new("size", 0, 1), new("size", 2, 3)), "No value of 'size'");
        Refuses(() => _book.BreachAfter(asset, double.NaN), "'A1'");
        Refuses(() => _book.BreachAfter(_book.HandleOf("NEW"), 1), "'NEW'");
        Assert.Equal(new ExposureLimit("sector=S1", -2, 3), _book.BreachAfter(asset, 4));
    }
}
