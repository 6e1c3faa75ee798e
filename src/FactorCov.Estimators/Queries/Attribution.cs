using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Where a portfolio's risk comes from: factors, assets, or the user's own exposures. Those are looked up by the
/// assets' names in each call, so the same exposures serve every refit.
/// </summary>
internal readonly struct Attribution(ModelState model)
{
    public void FactorExposures(ReadOnlySpan<double> weights, Span<double> destination)
    {
        Check.Finite(weights, model.Assets);
        Check.Length(destination, model.Factors.Count);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> exposures = scratch.Take<double>(destination.Length);
        KernelSet.Widest.Project(model.Loadings.View, weights, exposures);
        exposures.CopyTo(destination);
    }

    public VarianceSplit SplitVariance(ReadOnlySpan<double> weights, Span<double> byFactor)
    {
        int factors = model.Factors.Count, observed = model.ObservedFactors;
        Check.Length(byFactor, byFactor.IsEmpty ? 0 : factors);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> exposures = scratch.Take<double>(factors), parts = scratch.Take<double>(factors);
        FactorExposures(weights, exposures);
        KernelSet.Widest.Project(new MatrixView(model.FactorCovariance.Span, factors, factors), exposures, parts);
        TensorPrimitives.Multiply(exposures, parts, parts);
        VarianceSplit split = new(
            TensorPrimitives.Sum(parts[..observed]),
            TensorPrimitives.Sum(parts[observed..]),
            model.Residual.QuadraticForm(weights, scratch));
        Check.Result(split.Total, weights, model.Assets);
        parts[..byFactor.Length].CopyTo(byFactor);
        return split;
    }

    /// <summary>Writes the marginal risks, alone or times the weights, and returns the volatility.</summary>
    public double ByAsset(ReadOnlySpan<double> weights, Span<double> destination, bool timesWeights)
    {
        Check.Length(weights, model.Assets.Count);
        Check.Length(destination, weights.Length);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> product = scratch.Take<double>(weights.Length);
        model.Multiply(weights, product, scratch);
        double volatility = Math.Sqrt(model.AsVariance(TensorPrimitives.Dot(weights, product), weights));
        if (timesWeights)
        {
            TensorPrimitives.Multiply(product, weights, product);
        }

        TensorPrimitives.Multiply(product, volatility > 0 ? 1 / volatility : 0, destination);
        return volatility;
    }

    public void NamedExposures(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        Check.Finite(weights, model.Assets);
        Check.Length(destination, exposures.Names.Count);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> totals = scratch.Take<double>(destination.Length);
        new ExposureMatrix(exposures, model.Assets, scratch).Sum(weights, totals);
        totals.CopyTo(destination);
    }

    public VolatilitySplit SplitVolatility(Exposures exposures, ReadOnlySpan<double> weights, Span<double> byExposure)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        Check.Length(byExposure, exposures.Names.Count);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> marginal = scratch.Take<double>(model.Assets.Count);
        Span<double> totals = scratch.Take<double>(byExposure.Length), slopes = scratch.Take<double>(byExposure.Length);
        double volatility = ByAsset(weights, marginal, timesWeights: false);
        ExposureMatrix matrix = new(exposures, model.Assets, scratch);
        matrix.Sum(weights, totals);
        matrix.Regress(marginal, model.ResidualPrecisions(scratch), slopes, scratch);
        TensorPrimitives.Multiply(totals, slopes, byExposure);
        return new VolatilitySplit(TensorPrimitives.Sum(byExposure), volatility);
    }

    public double ComponentRiskByLabel(Exposures exposures, ReadOnlySpan<double> weights, Span<double> destination)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> components = scratch.Take<double>(model.Assets.Count);
        double volatility = ByAsset(weights, components, timesWeights: true);
        NamedExposures(exposures, components, destination);
        foreach (ExposureColumn column in exposures.Layout)
        {
            destination[column.First] = column.HasLabels ? destination[column.First] : 0;
        }

        return volatility;
    }
}
