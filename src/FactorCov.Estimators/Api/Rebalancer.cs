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
    /// <summary>Starts cold.</summary>
    public Rebalancer() => Solver = new PortfolioSolver();

    internal PortfolioSolver Solver { get; }

    /// <summary>
    /// Solves a problem. Limits that conflict, and an unbounded problem, are results and not exceptions.
    /// </summary>
    /// <returns>This rebalancer's one result, which the next solve overwrites. Copy what you keep.</returns>
    /// <exception cref="ArgumentException">A length or a value is wrong, or an exposure is unknown.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse, or nearly none.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled. The rebalancer can be used again.</exception>
    public RebalanceResult Solve(FactorModel model, RebalanceProblem problem, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Solver.Solve(model.State, problem, cancellation);
    }
}
