using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class PanelTests
{
    private static readonly DateTime Friday = new(2024, 1, 5);

    // A slice, whose series are further apart than it is long.
    private readonly Panel _panel = Panel.FromRows(
        new double[,] { { 0, 0, 0 }, { 1, 2, 3 }, { 4, 5, 6 }, { 0, 0, 0 } },
        ["A", "B", "C"],
        [Friday.AddDays(-1), Friday, Friday.AddDays(3), Friday.AddDays(4)]).Slice(1, 2);

    [Fact]
    public void A_row_is_one_day_of_every_series()
    {
        Assert.Equal([4, 5, 6], _panel.Row(1));
        Refuses(() => _panel.Row(2), "Index 2");
        Refuses(() => _panel.CopyRowTo(0, new double[2]), "a row has 3");
    }

    [Fact]
    public void Days_are_found_by_date()
    {
        DateTime[] dates = [Friday.AddDays(-1), Friday, Friday.AddDays(1), Friday.AddDays(3), Friday.AddDays(4)];
        Assert.Equal([-1, 0, -1, 1, -1], dates.Select(_panel.IndexOfDate));
        Assert.Equal([0, 0, 1, 1, 2], dates.Select(_panel.DaysBefore));
        Refuses<InvalidOperationException>(() => new Panel(new double[2], ["A"]).IndexOfDate(Friday), "no dates");
    }

    [Fact]
    public void A_subset_has_the_named_series_in_their_order()
    {
        Panel subset = _panel.Subset(["C", "A"]);
        Assert.Equal([6, 4], subset.Row(1));
        Assert.Equal(_panel.Dates, subset.Dates);
        Assert.Equal((1, -1), (subset.IndexOf("A"), subset.IndexOf("B")));
        Refuses(() => _panel.Subset(["A", "b"]), "no series 'b'");
        Refuses(() => _panel.Subset(["A", "A"]), "twice");
    }
}
