using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The residual correlation matrix of all the series, which is definite, and how it came about.</summary>
internal readonly record struct Correlations(SparseSymmetric Matrix, Repair Repair);

/// <summary>Step 5. The residual correlations that stand out from noise, shrunk by the soft rule.</summary>
/// <remarks>
/// There are two cuts: a high one that a pair must reach, and a low one that is then subtracted. Gaps count as zeros.
/// Correlations over shared days alone contradict each other, and an optimiser hedges with the briefest of them.
/// </remarks>
internal sealed class ResidualCorrelations
{
    private readonly PairList _pairs = new();
    private readonly SparseSymmetric _matrix = new();

    public long Bytes => _pairs.Bytes + _matrix.Bytes;

    /// <summary>The pairs that reach the high cut, by their places among all the series.</summary>
    public PairList Sweep(in Spreads spreads, long memoryBudget, WorkerTeam team)
    {
        WeightedSample data = spreads.Established;
        double chance = Math.Min(0.5, Tuning.PartnersByChance / (2 * data.Assets));
        double cut = Math.Max(Omega(spreads), Distributions.NormalQuantile(chance) / Math.Sqrt(data.EffectiveDays));
        PairSweep.RunWithZeros(new(spreads.Residuals, data.Gains, cut, adaptive: true), memoryBudget, _pairs, team);
        Span<int> places = team.Scratch.Take<int>(data.Assets);
        for (int asset = 0; asset < places.Length; asset++)
        {
            places[asset] = data.Histories[asset].Column;
        }

        _pairs.Renumber(places);
        return _pairs;
    }

    /// <summary>Subtracts the low cut, and then shrinks any pairs that take an eigenvalue below the floor.</summary>
    public Correlations Shrink(PairList pairs, in Spreads spreads, double floor, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> scales = scratch.Take<double>(spreads.All.Assets);
        PairSweep.Apply(pairs, scales.Length, ThresholdRule.Soft, Omega(spreads), _matrix, scratch);
        double smallest = LocalShrinkage.Repair(_matrix, floor, scales, scratch), least = 1;
        foreach ((int row, int column, _) in _matrix.Entries)
        {
            least = Math.Min(least, scales[row] * scales[column]);
        }

        return new Correlations(_matrix, new Repair(Omega(spreads), smallest, least, Math.Max(smallest, floor))
        {
            Centre = TensorPrimitives.IndexOfMin<double>(scales),
        });
    }

    private static double Omega(in Spreads spreads) => PairSweep.OmegaFor(Tuning.SoftConstant, spreads.Established);
}
