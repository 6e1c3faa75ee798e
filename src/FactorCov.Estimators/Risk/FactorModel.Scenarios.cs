using FactorCov.Kernels;

namespace FactorCov;

// Returns that the model implies: under a stress, or at random.
public sealed partial class FactorModel
{
    /// <summary>
    /// Writes every asset's expected move, given shocks to some factors. The other factors move as their covariance
    /// with those implies: the result is B F_:s inv(F_ss) shocks.
    /// </summary>
    /// <param name="factors">The indices s of the shocked factors, each at most once.</param>
    /// <param name="shocks">Their moves, in the factors' own units.</param>
    /// <param name="destination">Receives p moves.</param>
    public void ExpectedMoves(ReadOnlySpan<int> factors, ReadOnlySpan<double> shocks, Span<double> destination)
    {
        ModelState state = State;
        Check.Sparse(factors, shocks, state.Factors);
        Check.Length(destination, state.Assets.Count);

        // With f = G e, the expected e is the shortest one that gives the shocks: a QR of those rows of G finds it.
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixView root = state.FactorRoot.View;
        MatrixSpan basis = scratch.TakeMatrix(root.Columns, factors.Length);
        Span<double> coordinates = scratch.Take<double>(factors.Length), along = scratch.Take<double>(factors.Length);
        for (int j = 0; j < factors.Length; j++)
        {
            root.Block(factors[j], 0, 1, root.Columns).TransposeTo(basis.ColumnRange(j, 1));
            if (GramSchmidt.Extend(basis, j, coordinates, scratch) < 1e-10)
            {
                throw new ArgumentException(
                    $"Factor '{state.Factors[factors[j]]}' is shocked twice, or is fixed by the other shocks.",
                    nameof(factors));
            }

            along[j] = shocks[j];
            for (int i = 0; i < j; i++)
            {
                along[j] -= coordinates[i] * along[i];
            }

            along[j] /= coordinates[j];
        }

        Span<double> expected = scratch.Take(root.Columns, 0.0);
        KernelSet.Widest.Combine(1, basis, along, expected);
        destination.Clear();
        KernelSet.Widest.Combine(1, state.UnitLoadings.View, expected, destination);
    }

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
