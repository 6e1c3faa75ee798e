namespace FactorCov.Estimators.Tests;

public sealed class LayerTests
{
    [Fact]
    public void EachLayerUsesOnlyThoseBelowIt() => Layers.AssertOneWay(
        "FactorCov.Estimators",
        ["Basics"],
        ["Model"],
        ["Checks"],
        ["Fitting"],
        ["Forecasting"],
        ["Queries"],
        ["Trading"],
        ["Storage"],
        ["Api"],
        ["Backtesting"],
        ["Simulation"],
        ["Sur"]);

    [Theory]
    [InlineData("class Low { High? _field; }", "class High;")]
    [InlineData("class Low { int Size => High.Size; }", "class High { public const int Size = 1; }")]
    [InlineData("class Low { int N => 1.Same(); }", "static class High { public static T Same<T>(this T x) => x; }")]
    [InlineData("ref struct Low(High high);", "ref struct High;")]
    [InlineData("partial class Both;", "partial class Both;")]
    public void AUseOfAHigherLayerIsFound(string low, string high)
    {
        using TemporaryFolder project = Project(low, high);
        Assert.Equal(
            ["Low/A.cs uses High/A.cs, which is above it."], Layers.Breaches(project.Path, ["Low"], ["High"]));
        Assert.Empty(Layers.Breaches(project.Path, ["Low", "High"]));
    }

    [Fact]
    public void ALayerMayUseALowerOneAndPointToAHigherOneInItsComments()
    {
        using TemporaryFolder project = Project("/// <see cref=\"High\"/>\nclass Low;", "class High : Low;");
        Assert.Empty(Layers.Breaches(project.Path, ["Low"], ["High"]));
    }

    [Fact]
    public void AFileInNoLayerAndALayerWithNoFileAreFound()
    {
        using TemporaryFolder project = Project("class Low;", "class High;");
        Assert.Equal(
            ["High/A.cs is in no layer.", "Hi has no source."], Layers.Breaches(project.Path, ["Low"], ["Hi"]));
    }

    private static TemporaryFolder Project(string low, string high)
    {
        TemporaryFolder project = new();
        foreach ((string folder, string source) in new[] { ("Low", low), ("High", high) })
        {
            File.WriteAllText(Path.Combine(Directory.CreateDirectory(project.File(folder)).FullName, "A.cs"), source);
        }

        return project;
    }
}
