namespace FactorCov.Data.Tests;

public sealed class LayerTests
{
    [Fact]
    public void Each_folder_uses_only_those_below_it() => Testing.Layers.AssertOneWay(
        "FactorCov.Data",
        ["Basics"],
        ["Spelling"],
        ["Bytes"],
        ["Rows"],
        ["Cells"],
        ["Layouts"],
        ["Tables"],
        ["Market"],
        ["Keyed"],
        ["Holdings"],
        ["Regressions"],
        ["MarketData.cs"]);
}
