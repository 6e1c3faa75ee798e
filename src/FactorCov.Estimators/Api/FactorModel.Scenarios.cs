using FactorCov.Kernels;

namespace FactorCov;

// Returns drawn at random from the model.
public sealed partial class FactorModel
{
    /// <summary>
    /// Fills a span with normal returns of mean zero and covariance Sigma, p for each scenario. A scenario depends only
    /// on the model, the seed and its own number, so a long run can be drawn in pieces or on several threads.
    /// </summary>
    /// <param name="seed">Any number.</param>
    /// <param name="destination">Receives whole scenarios, one after another.</param>
    /// <param name="firstScenario">The number of the first one.</param>
    /// <exception cref="InvalidOperationException">The model is indefinite, or solves iteratively.</exception>
    public void DrawScenarios(long seed, Span<double> destination, long firstScenario = 0)
    {
        ModelState state = State;
        int assets = state.Assets.Count;
        Check.Length(destination, (long)assets * WorkerTeam.TasksFor(destination.Length, assets));
        Woodbury inverse = state.Inverse.RequireSemidefinite().RequireDirect();
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> factors = scratch.Take<double>(state.Factors.Count);
        for (long scenario = firstScenario; !destination.IsEmpty; scenario++, destination = destination[assets..])
        {
            RandomStream random = new(seed, scenario);
            Span<double> returns = destination[..assets];
            random.FillNormal(factors);
            random.FillNormal(returns);
            inverse.ColourResidual(returns, scratch);
            KernelSet.Widest.Combine(1, state.UnitLoadings.View, factors, returns);
        }
    }
}
