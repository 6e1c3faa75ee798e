using FactorCov.Kernels;

namespace FactorCov;

// Models that were estimated elsewhere.
public sealed partial class FactorModel
{
    /// <summary>
    /// Builds a model from a copy of B, F and S, which answers every query that a fitted one does. Its
    /// <see cref="FitDiagnostics.Observations"/> is 0. An F that is indefinite only by rounding gives a warning.
    /// </summary>
    /// <param name="parts">The parts.</param>
    /// <param name="backend">The dense back end, or null for <see cref="DenseBackend.Auto"/>.</param>
    /// <param name="threads">The threads to factor with, the caller's included.</param>
    /// <exception cref="ArgumentException">
    /// A shape is wrong, a number is not finite, or F or S is not a covariance. The message names the place.
    /// </exception>
    public static FactorModel FromParts(ModelParts parts, DenseBackend? backend = null, int threads = 1)
    {
        ArgumentNullException.ThrowIfNull(parts);
        backend ??= DenseBackend.Auto;
        FactorModel model = new(isReusable: false);
        ModelState state = model.UncheckedState;
        double smallest = PartsReader.Read(parts, state, new Workspace());
        state.MemoryBudget = FitOptions.Default.MemoryBudget;
        state.Diagnostics = new FitDiagnostics
        {
            TailDegreesOfFreedom = LossTail.Of(parts.TailDegreesOfFreedom, level: 0.99, horizon: 1).DegreesOfFreedom,
            KeptPairs = state.Residual.Entries.Length,
            SmallestEigenvalue = smallest,
            Repair = RepairMethod.None,
            Shrinkage = 1,
            Backend = backend.Name,
            VectorBits = KernelSet.HardwareBits,
        };
        if (model.Factored(backend, threads).State.Inverse.Obstacle is { Kind: FitWarningKind.NotDefinite } obstacle)
        {
            throw new ArgumentException(
                "The residual covariance is not positive definite: as correlations, its smallest eigenvalue is "
                + FormattableString.Invariant($"{smallest:G3}.")
                + (obstacle.Asset is null ? "" : $" Look first at the pairs of '{obstacle.Asset}'."),
                nameof(parts));
        }

        state.Inverse.AddWarnings(state.Warnings);
        return model;
    }
}
