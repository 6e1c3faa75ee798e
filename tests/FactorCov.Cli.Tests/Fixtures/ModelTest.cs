namespace FactorCov.Cli.Tests;

/// <summary>A test whose folder also holds <c>model.fcov</c>, fitted to the sample market.</summary>
public abstract class ModelTest : ToolTest
{
    protected ModelTest() => Model.Save("model.fcov");

    protected static FactorModel Model { get; } = FactorModel.Fit(
        SampleFiles.Market.Returns, SampleFiles.Market.Factors, new FitOptions { LatentFactors = 1 });

    /// <summary>Replaces the model by one of the first few sample assets under other names, with no factors.</summary>
    protected static void FitNames(params string[] names) =>
        Refit(names, (day, asset) => SampleFiles.Market.Returns[day, asset]);

    /// <summary>Replaces the model by one that has no inverse.</summary>
    protected static void FitWithCash() =>
        Refit(["stock", "cash"], (day, asset) => asset == 0 ? SampleFiles.Market.Returns[day, 0] : 0);

    protected static void Refit(string[] names, Func<int, int, double> value)
    {
        File.WriteAllText("returns.csv", SampleFiles.Table(names, value));
        Succeed("fit --returns returns.csv --latent 0 --out model.fcov");
    }

    protected static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual)
    {
        double tolerance = 1e-11 * expected.Max(Math.Abs);
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance);
    }
}
