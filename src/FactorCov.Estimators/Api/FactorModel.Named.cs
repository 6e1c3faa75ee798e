using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

// Risk in the user's own terms. Each call looks the assets up by name, so the same exposures serve every refit.
public sealed partial class FactorModel
{
    /// <summary>The share of a usual variance that stands in for none, where that must be divided by.</summary>
    private const double AsGoodAsExact = 1e-8;

    /// <summary>
    /// Writes x = E' w, for each of <see cref="Exposures.Names"/>. That of a label is its net weight.
    /// </summary>
    public void NamedExposures(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        Check.Finite(weights, State.Assets);
        Check.Length(destination, exposures.Names.Count);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> totals = scratch.Take<double>(destination.Length);
        new ExposureMatrix(exposures, State.Assets, scratch).Sum(weights, totals);
        totals.CopyTo(destination);
    }

    /// <summary>
    /// Splits a portfolio's volatility among named exposures. Exposure k takes x_k (W Sigma w)_k / volatility, where
    /// x = E' w, and the rows of W = pinv(E' inv(D) E) E' inv(D) are the exposures' pure portfolios, for D the diagonal
    /// of S. Exposures may be collinear. For m of them it costs O(p K + kept pairs + m^3).
    /// </summary>
    /// <param name="exposures">E.</param>
    /// <param name="weights">p weights.</param>
    /// <param name="byExposure">Receives one contribution for each of <see cref="Exposures.Names"/>.</param>
    public VolatilitySplit SplitVolatility(Exposures exposures, ReadOnlySpan<double> weights, Span<double> byExposure)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        Check.Length(byExposure, exposures.Names.Count);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> marginal = scratch.Take<double>(State.Assets.Count);
        Span<double> totals = scratch.Take<double>(byExposure.Length), slopes = scratch.Take<double>(byExposure.Length);
        double volatility = MarginalRisk(weights, marginal);
        ExposureMatrix matrix = new(exposures, State.Assets, scratch);
        matrix.Sum(weights, totals);
        matrix.Regress(marginal, ResidualPrecisions(scratch), slopes, scratch);
        TensorPrimitives.Multiply(totals, slopes, byExposure);
        return new VolatilitySplit(TensorPrimitives.Sum(byExposure), volatility);
    }

    /// <summary>
    /// Sums <see cref="ComponentRisk"/> over the assets of each label. Each column of labels sums to the volatility.
    /// </summary>
    /// <param name="exposures">The labels.</param>
    /// <param name="weights">p weights.</param>
    /// <param name="destination">
    /// One entry for each of <see cref="Exposures.Names"/>; a column of numbers gets 0.
    /// </param>
    /// <returns>The volatility.</returns>
    public double ComponentRiskByLabel(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination)
    {
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> components = Scratch.Take<double>(State.Assets.Count);
        double volatility = ComponentRisk(weights, components);
        NamedExposures(exposures, components, destination);
        foreach (ExposureColumn column in exposures.Layout)
        {
            destination[column.First] = column.HasLabels ? destination[column.First] : 0;
        }

        return volatility;
    }

    /// <summary>Says what a factor is, by the assets and labels that load most on it. This allocates.</summary>
    /// <param name="factor">Its index.</param>
    /// <param name="exposures">The labels to describe it by, or null for assets alone.</param>
    /// <param name="count">The most assets, and the most labels, to name.</param>
    public FactorProfile DescribeFactor(int factor, Exposures? exposures = null, int count = 5)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new FactorProfile(this, factor, exposures, count);
    }

    /// <summary>
    /// inv(D), in the caller's frame. An asset with no residual would weigh infinitely, so it gets a weight that is as
    /// good as that, and still leaves the others eight digits.
    /// </summary>
    private Span<double> ResidualPrecisions(Workspace scratch)
    {
        ReadOnlySpan<double> variances = ResidualVariances;
        double usual = TensorPrimitives.Average(variances) is > 0 and double mean ? mean
            : TensorPrimitives.Average(AssetVariances) is > 0 and double total ? total
            : 1;
        Span<double> precisions = scratch.Take<double>(variances.Length);
        TensorPrimitives.Max(variances, AsGoodAsExact * usual, precisions);
        TensorPrimitives.Reciprocal(precisions, precisions);
        return precisions;
    }
}
