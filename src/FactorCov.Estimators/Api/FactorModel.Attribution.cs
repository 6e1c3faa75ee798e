using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

// Where a portfolio's risk comes from.
public sealed partial class FactorModel
{
    /// <summary>Writes x = B' w, the portfolio's K loadings.</summary>
    public void FactorExposures(ReadOnlySpan<double> weights, Span<double> destination)
    {
        Check.Finite(weights, State.Assets);
        Check.Length(destination, State.Factors.Count);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> exposures = scratch.Take<double>(destination.Length);
        KernelSet.Widest.Project(State.Loadings.View, weights, exposures);
        exposures.CopyTo(destination);
    }

    /// <summary>
    /// Splits a portfolio's variance among the factors and the residual. Factor k takes x_k (F x)_k, where x = B' w, so
    /// correlated factors share their covariance equally and one that hedges the others is negative.
    /// </summary>
    /// <param name="weights">p weights.</param>
    /// <param name="byFactor">Receives each factor's part: K entries, or none if only the totals are wanted.</param>
    public VarianceSplit SplitVariance(ReadOnlySpan<double> weights, Span<double> byFactor)
    {
        ModelState state = State;
        int factors = state.Factors.Count, observed = state.ObservedFactors;
        Check.Length(byFactor, byFactor.IsEmpty ? 0 : factors);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> exposures = scratch.Take<double>(factors), parts = scratch.Take<double>(factors);
        FactorExposures(weights, exposures);
        KernelSet.Widest.Project(new MatrixView(state.FactorCovariance.Span, factors, factors), exposures, parts);
        TensorPrimitives.Multiply(exposures, parts, parts);
        VarianceSplit split = new(
            TensorPrimitives.Sum(parts[..observed]),
            TensorPrimitives.Sum(parts[observed..]),
            state.Residual.QuadraticForm(weights, scratch));
        Check.Result(split.Total, weights, state.Assets);
        parts[..byFactor.Length].CopyTo(byFactor);
        return split;
    }

    /// <summary>
    /// Writes Sigma w / volatility: how fast the volatility grows with each weight. A riskless portfolio gets zeros.
    /// </summary>
    /// <returns>The volatility.</returns>
    public double MarginalRisk(ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribute(weights, destination, timesWeights: false);

    /// <summary>Writes each weight times its marginal risk. These p components sum to the volatility.</summary>
    /// <returns>The volatility.</returns>
    public double ComponentRisk(ReadOnlySpan<double> weights, Span<double> destination) =>
        Attribute(weights, destination, timesWeights: true);

    private double Attribute(ReadOnlySpan<double> weights, Span<double> destination, bool timesWeights)
    {
        Check.Length(weights, State.Assets.Count);
        Check.Length(destination, weights.Length);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> product = scratch.Take<double>(weights.Length);
        State.Multiply(weights, product, scratch);
        double volatility =
            Math.Sqrt(AsVariance(Check.Result(TensorPrimitives.Dot(weights, product), weights, State.Assets)));
        if (timesWeights)
        {
            TensorPrimitives.Multiply(product, weights, product);
        }

        TensorPrimitives.Multiply(product, volatility > 0 ? 1 / volatility : 0, destination);
        return volatility;
    }
}
