using FactorCov.Kernels;

namespace FactorCov;

internal static class ModelMatrix
{
    /// <summary>Sigma as the optimisers see it, over the model's own memory.</summary>
    public static LowRankPlusSparse AsMatrix(this ModelState model) =>
        new(model.UnitLoadings, model.Residual, model.Variances, model.MemoryBudget);
}
