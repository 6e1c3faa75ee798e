namespace FactorCov.Estimators.Tests;

public sealed class PartsTests
{
    private static readonly ModelParts Parts = new()
    {
        Assets = ["A", "B", "C"],
        Factors = ["f", "g", "h"],
        Loadings = [[1.0, 0, 0], [0.0, 1, 0], [1.0, 0, 2]],
        FactorCovariance = [[4.0, 1, 0], [1.0, 1, 0], [0.0, 0, 1]],
        ResidualVariances = [1, 2, 3],
        ResidualCovariances = [(2, 0, 0.5)],
    };

    [Fact]
    public void A_singular_factor_covariance_makes_a_model_that_inverts_and_saves()
    {
        // g is half of f, and h never moves.
        FactorModel built = FactorModel.FromParts(
            Parts with { FactorCovariance = [[4.0, 2, 0], [2.0, 1, 0], [0.0, 0, 0]], TailDegreesOfFreedom = 4 });
        using MemoryStream saved = new();
        built.Save(saved);
        saved.Position = 0;
        FactorModel model = FactorModel.Load(saved);
        double[] sigma = new double[9], solved = new double[3];

        model.CopyCovarianceTo(sigma);
        model.Solve([5, 2, 4.5], solved);

        Close.To([5, 2, 4.5, 2, 3, 2, 4.5, 2, 7], sigma, 1e-15);
        Close.To([1, 0, 0], solved, 1e-14);
        Assert.Equal((0, 1), (model.Diagnostics.Observations, model.Diagnostics.KeptPairs));
        Assert.Equal(4, model.Tail().DegreesOfFreedom);
        Assert.False(model.Diagnostics.Repaired);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void A_singular_factor_covariance_that_was_rounded_is_taken_with_a_warning()
    {
        // f is the sum of g and h, whose variances are 1/3.
        FactorModel model = FactorModel.FromParts(Parts with
        {
            FactorCovariance = [[0.66666, 0.33334, 0.33333], [0.33334, 0.33333, 0], [0.33333, 0, 0.33333]],
        });

        Assert.Contains("moved by at most", Assert.Single(model.Warnings).ToString());
        Close.To([2, 1, 1, 1, 1, 0, 1, 0, 1], [.. model.FactorCovariance.ToArray().Select(entry => 3 * entry)], 1e-4);
    }

    [Fact]
    public void A_factor_in_tiny_units_keeps_its_risk()
    {
        FactorModel model = FactorModel.FromParts(Parts with
        {
            Loadings = [[1.0, 0, 0], [0.0, 1, 0], [1.0, 0, 2e12]],
            FactorCovariance = [[4.0, 1, 0], [1.0, 1, 0], [0.0, 0, 1e-24]],
        });

        Close.To([5, 3, 11], model.AssetVariances, 1e-15);
    }

    [Fact]
    public void Parts_that_make_no_covariance_are_refused_by_name()
    {
        static void Refuses(ModelParts parts, params string[] phrases) =>
            Fixture.Refuses(() => FactorModel.FromParts(parts), phrases);

        Refuses(Parts with { Assets = ["A", "B", "A"] }, "'A'", "twice");
        Refuses(Parts with { Loadings = [[1.0, 0, 0], [0.0, 1], [1.0, 0, 2]] }, "2 loadings of 'B'");
        Refuses(Parts with { Loadings = [[1.0, 0, 0], [0, 1, double.NaN], [1.0, 0, 2]] }, "'B' and 'h'");
        Refuses(Parts with { FactorCovariance = [[4.0, 1, 0], [1.1, 1, 0], [0.0, 0, 1]] }, "symmetric", "'f' and 'g'");
        Refuses(Parts with { FactorCovariance = [[4.0, 3, 0], [3.0, 1, 0], [0.0, 0, 1]] }, "'f' and 'g'", "at most 2");
        Refuses(Parts with { FactorCovariance = [[1, .9, .9], [.9, 1, -.9], [.9, -.9, 1]] }, "semi-definite");
        Refuses(Parts with { ResidualVariances = [1, -2, 3] }, "'B' is -2");
        Refuses(Parts with { ResidualVariances = [0, 2, 3] }, "'C' and 'A'", "at most 0");
        Refuses(Parts with { ResidualCovariances = [(0, 1, 0.5), (1, 0, 0.6)] }, "not symmetric");
        Refuses(Parts with { ResidualCovariances = [(1, 1, 2)] }, "'B' is paired with itself");
        Refuses(Parts with { ResidualCovariances = [(0, 1, 1.3), (0, 2, 1.6), (1, 2, -2.3)] }, "not positive definite");
    }
}
