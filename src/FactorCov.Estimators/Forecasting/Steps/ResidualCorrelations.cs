using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The residual correlations that stand out from noise, shrunk by the soft rule.</summary>
/// <remarks>
/// There are two cuts. The one that is subtracted is low, since it also takes from the real pairs. The one that a pair
/// must reach lets through about two partners an asset by chance, however many there are, which keeps S cheap to
/// factor.
/// </remarks>
internal static class ResidualCorrelations
{
    public const double Constant = 0.7;

    private const double PartnersByChance = 2;

    /// <summary>Sweeps clipped residuals, and returns the omega to subtract.</summary>
    public static double Sweep(
        WeightedSample data, MatrixView clipped, long memoryBudget, PairList pairs, WorkerTeam team)
    {
        double omega = PairSweep.OmegaFor(Constant, data);
        double reach = Distributions.NormalQuantile(Math.Min(0.5, PartnersByChance / (2 * data.Assets)))
            / Math.Sqrt(data.EffectiveDays);
        PairSweep.Run(data, clipped, Math.Max(omega, reach), ThresholdScale.Adaptive, memoryBudget, pairs, team);
        return omega;
    }
}
