namespace FactorCov.Benchmarks;

/// <summary>
/// A long-short rebalancing with costs, bounds and limits by sector, in which nearly half of the assets do not trade.
/// </summary>
internal sealed class Yardstick
{
    private const int Sectors = 13, Signals = 8;

    private readonly FactorModel _model;
    private readonly RebalanceProblem[] _nudged;
    private readonly Rebalancer _cold = new(), _warm = new();
    private int _turn;

    /// <summary>Without sectors of its own, the model's assets are dealt into some.</summary>
    public Yardstick(FactorModel model, Exposures? sectors = null)
    {
        int assets = model.Assets.Count;
        double[] alpha =
            [.. Setting.Normals(assets, seed: 1).Select((x, i) => 5 * Math.Sqrt(model.AssetVariances[i]) * x)];
        _model = model;
        Problem = new RebalanceProblem
        {
            RiskAversion = 10_000,
            ExpectedReturns = alpha,
            Holdings = Array.ConvertAll(Setting.Normals(assets, seed: 2), x => 0.05 * x),
            Cost = 0.05,
            Net = 0,
            MinimumWeight = -0.5,
            MaximumWeight = 0.5,
            Exposures = sectors ?? new Exposures(model.Assets)
                .WithLabels("sector", Enumerable.Range(0, assets).Select(asset => $"S{asset % Sectors}")),
            MaximumExposure = 1,
        };
        _nudged = [.. Enumerable.Range(0, 2 * Signals).Select(turn => turn % 2 == 0 ? Problem : Problem with
        {
            ExpectedReturns =
                Setting.Normals(assets, seed: 3 + turn).Zip(alpha, (x, a) => a * (1 + (0.01 * x))).ToArray(),
        })];
    }

    public RebalanceProblem Problem { get; }

    /// <summary>The warm solves after which their problems repeat.</summary>
    public int Cycle => _nudged.Length;

    public RebalanceResult Cold()
    {
        _cold.Solver.Reset();
        return _cold.Solve(_model, Problem);
    }

    /// <summary>
    /// Solves from the last answer, after each alpha has changed by 1% of itself times a standard normal.
    /// </summary>
    public RebalanceResult Warm() => _warm.Solve(_model, _nudged[_turn++ % _nudged.Length]);
}
