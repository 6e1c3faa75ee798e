namespace FactorCov.Estimators.Tests;

public sealed class StressTests
{
    // The factors correlate at 0.8.
    private static readonly FactorModel Model = FactorModel.FromParts(new ModelParts
    {
        Assets = ["A", "B", "cash"],
        Factors = ["Market", "Value"],
        Loadings = [[1.0, -2], [1.0, 0], [0.0, 0]],
        FactorCovariance = [[1e-4, 0.8e-4], [0.8e-4, 1e-4]],
        ResidualVariances = [1e-4, 1e-4, 0],
    });

    private readonly double[] _moves = new double[3];
    private readonly int[] _estimated = new int[3];

    [Fact]
    public void The_two_kinds_can_differ_in_sign()
    {
        Shock[] crash = [new(ShockTarget.Factor, "Market", -0.1)];

        Model.Stress(crash, StressKind.Isolated, _moves);
        Close.To([-0.1, -0.1, 0], _moves, 1e-14);
        Model.Stress(crash, StressKind.Correlated, _moves);
        Close.To([0.06, -0.1, 0], _moves, 1e-14);
    }

    [Fact]
    public void Shocks_that_mean_nothing_are_refused_by_name()
    {
        Exposures exposures = new Exposures(["A", "Z"]).WithLabels("sector", ["x", "z"]);
        Shock a = new(ShockTarget.Asset, "A", -0.1), x = new(ShockTarget.Exposure, "sector=x", -0.2);
        void Refuses(Shock[] shocks, params string[] phrases) =>
            Fixture.Refuses(() => Model.Stress(shocks, StressKind.Correlated, _moves, exposures), phrases);

        Refuses([a, a], "'A' is shocked twice");
        Refuses([a, x], "'sector=x'", "fixed by the shocks before it");
        Refuses([a with { Name = "cash" }], "'cash' has no risk");
        Refuses([a with { Move = double.NaN }], "'A'", "not a finite number");
        Refuses([a with { Target = ShockTarget.Factor }], "no factor 'A'", "'Market'");
        Refuses([x with { Name = "sector=z" }], "No asset of the model is exposed");
        Fixture.Refuses(() => Model.Stress([x], StressKind.Isolated, _moves), "needs the exposures");
    }

    [Fact]
    public void A_replay_compounds_what_is_known_and_estimates_the_rest()
    {
        Panel days = Panel.FromRows(new[,] { { 9, -0.1, 0.5 }, { 9, -0.2, double.NaN } }, ["other", "B", "A"]);

        Model.Replay(days, null, _moves, _estimated);

        // The covariance of A with B is -0.6e-4, and the variance of B is 2e-4.
        Close.To([(1.5 * 1.06) - 1, (0.9 * 0.8) - 1, 0], _moves, 1e-14);
        Assert.Equal([1, 0, 2], _estimated);
    }

    [Fact]
    public void Factors_alone_can_be_replayed()
    {
        Model.Replay(Panel.FromRows(new[,] { { -0.1, 0.01 } }, ["Market", "Value"]), null, _moves, _estimated);

        Close.To([-0.12, -0.1, 0], _moves, 1e-6);
        Panel unrelated = Panel.FromRows(new[,] { { 0.1 } }, ["other"]);
        Fixture.Refuses(() => Model.Replay(unrelated, null, _moves, _estimated), "'other'", "'A'");
    }
}
