using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Solves one <see cref="RebalanceProblem"/> after another, each from the last answer, on the calling thread. It never
/// forms a p x p matrix, and allocates only to outgrow every earlier solve. One thread at a time may use it.
/// </summary>
/// <remarks>
/// The model and the problem may both change between solves. The start affects only the time and the rounding.
/// </remarks>
public sealed class Rebalancer
{
    private readonly ProgramSolver _solver = new();
    private readonly RebalanceResult _result = new();
    private readonly Formulation _formulation;

    /// <summary>Starts cold.</summary>
    public Rebalancer() => _formulation = new Formulation(_solver.Program);

    /// <inheritdoc cref="ProgramSolver.Work"/>
    internal (int Faces, int Steps) Work => _solver.Work;

    /// <summary>
    /// Makes the next solve start cold, so that its bits do not depend on earlier ones. It keeps its memory.
    /// </summary>
    internal void Reset() => _solver.Forget();

    /// <summary>
    /// Solves a problem. Limits that conflict, and an unbounded problem, are results and not exceptions.
    /// </summary>
    /// <returns>This rebalancer's one result, which the next solve overwrites.</returns>
    /// <exception cref="ArgumentException">A length or a value is wrong, or an exposure is unknown.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse, or nearly none.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled. The rebalancer can be used again.</exception>
    public RebalanceResult Solve(FactorModel model, RebalanceProblem problem, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(problem);
        ModelState state = model.State;
        KinkedProgram program = _solver.Program;
        _result.Clear(state.Assets.Count + (problem.Exposures?.Names.Count ?? 0) + 4);
        _formulation.Write(state, problem);
        RequireInverse(state);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper;
        for (int bound = 0; bound < lower.Length; bound++)
        {
            if (lower[bound] > upper[bound])
            {
                _result.Limits.Add(_formulation.LimitOf(state, problem, bound, isUpper: false, price: 0));
                _result.Limits.Add(_formulation.LimitOf(state, problem, bound, isUpper: true, price: 0));
                return _result.Without(RebalanceStatus.Infeasible);
            }
        }

        Verdict verdict = _solver.Solve(cancellation);
        if (verdict is Verdict.Optimal or Verdict.Infeasible)
        {
            ListLimits(state, problem, priced: verdict == Verdict.Optimal);
        }

        return verdict switch
        {
            Verdict.Optimal => _result.From(_solver),
            Verdict.Infeasible => _result.Without(RebalanceStatus.Infeasible),
            Verdict.Unbounded => _result.Without(RebalanceStatus.Unbounded),
            _ => throw Stalled(),
        };
    }

    internal static InvalidOperationException Stalled() => new(
        "The weights did not meet their optimality conditions: the limits are within rounding error of a conflict, or "
        + "the model is too close to singular. Loosen the limits, or raise its eigenvalue floor.");

    /// <summary>An asset with no risk takes the inverse away, but does no harm if its weight cannot change.</summary>
    private void RequireInverse(ModelState model)
    {
        if (model.Inverse.Obstacle is not { Kind: FitWarningKind.ConstantAsset })
        {
            model.Inverse.Require();
            return;
        }

        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            if (model.Variances[asset] == 0 && _solver.Program.Lower[asset] < _solver.Program.Upper[asset])
            {
                throw new InvalidOperationException(
                    new FitWarning(FitWarningKind.ConstantAsset, model.Assets[asset], null, 0).ToString());
            }
        }
    }

    private void ListLimits(ModelState model, RebalanceProblem problem, bool priced)
    {
        int assets = model.Assets.Count;
        ReadOnlySpan<double> prices = _solver.Prices;
        if (_solver.RadiusPrice != 0)
        {
            double price = priced ? _solver.RadiusPrice : 0;
            _result.Limits.Add(new(RebalanceLimitKind.MaximumVolatility, null, problem.MaximumVolatility, price));
        }

        for (int k = 0; k < prices.Length; k++)
        {
            int bound = k < prices.Length - assets ? assets + k : k - (prices.Length - assets);
            if (prices[bound] is not 0 and double price)
            {
                _result.Limits.Add(_formulation.LimitOf(model, problem, bound, isUpper: price > 0, priced ? price : 0));
            }
        }
    }
}
