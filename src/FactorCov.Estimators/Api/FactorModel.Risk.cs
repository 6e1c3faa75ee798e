using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

// The risk of portfolios. Weights may be fractions or amounts of money; the answer is in the same unit.
public sealed partial class FactorModel
{
    private const int PortfoliosPerBlock = 48;

    /// <summary>w' Sigma w, for p weights. It costs O(p K + kept pairs).</summary>
    public double Variance(ReadOnlySpan<double> weights)
    {
        ModelState state = State;
        Check.Length(weights, state.Assets.Count);
        return AsVariance(Check.Result(state.QuadraticForm(weights, Scratch), weights, state.Assets));
    }

    /// <summary>
    /// The variance of a portfolio that holds few assets. It costs O(K + partners) for each. The weights of an asset
    /// that appears twice add up.
    /// </summary>
    public double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        ModelState state = State;
        Check.Sparse(assets, weights, state.Assets);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> exposures = scratch.Take(state.UnitLoadingsByAsset.Rows, 0.0);
        Basket.AddExposures(state.UnitLoadingsByAsset.View, assets, weights, exposures);
        double variance =
            TensorPrimitives.SumOfSquares(exposures) + Basket.ResidualVariance(state.Residual, assets, weights);
        return AsVariance(Basket.CheckResult(variance, assets, weights, state.Assets));
    }

    /// <summary>The variances of many portfolios, whose p weights follow each other in one span.</summary>
    public void Variances(ReadOnlySpan<double> portfolios, Span<double> destination)
    {
        ModelState state = State;
        int assets = state.Assets.Count;
        Check.Length(portfolios, (long)assets * destination.Length);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        MatrixView all = new(portfolios, assets, destination.Length);
        MatrixSpan exposures = scratch.TakeMatrix(state.UnitLoadingsByAsset.Rows, PortfoliosPerBlock);
        for (int first = 0; first < destination.Length; first += PortfoliosPerBlock)
        {
            int count = Math.Min(PortfoliosPerBlock, destination.Length - first);
            KernelSet.Widest.Multiply(
                state.UnitLoadingsByAsset.View,
                all.ColumnRange(first, count),
                exposures.ColumnRange(0, count),
                Update.Overwrite,
                scratch);
            for (int j = 0; j < count; j++)
            {
                ReadOnlySpan<double> weights = all.Column(first + j);
                double variance =
                    TensorPrimitives.SumOfSquares(exposures.Column(j)) + state.Residual.QuadraticForm(weights, scratch);
                destination[first + j] = AsVariance(Check.Result(variance, weights, state.Assets, nameof(portfolios)));
            }
        }
    }

    /// <summary>sqrt(w' Sigma w), per period.</summary>
    public double Volatility(ReadOnlySpan<double> weights) => Math.Sqrt(Variance(weights));

    /// <summary>w' Sigma v: the covariance of two portfolios.</summary>
    public double Covariance(ReadOnlySpan<double> weights, ReadOnlySpan<double> other)
    {
        Check.Finite(weights, State.Assets);
        Check.Finite(other, State.Assets);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> product = scratch.Take<double>(other.Length);
        State.Multiply(other, product, scratch);
        return Check.Result(TensorPrimitives.Dot(weights, product), weights, State.Assets);
    }

    /// <summary>The volatility of w - b.</summary>
    public double TrackingError(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark)
    {
        Check.Length(weights, State.Assets.Count);
        Check.Finite(benchmark, State.Assets);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> active = scratch.Take<double>(weights.Length);
        TensorPrimitives.Subtract(weights, benchmark, active);
        return Volatility(active);
    }

    /// <summary>w' Sigma b / b' Sigma b.</summary>
    /// <exception cref="ArgumentException">The benchmark has no risk.</exception>
    public double Beta(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark)
    {
        double covariance = Covariance(weights, benchmark), variance = Variance(benchmark);
        return variance > 0
            ? covariance / variance
            : throw new ArgumentException("The benchmark has no risk, so there is no beta to it.", nameof(benchmark));
    }

    /// <summary>The tail that suits this model: Student-t for a forecast, else normal. This allocates it.</summary>
    /// <param name="level">The confidence, such as 0.99: from 0.5 to below 1.</param>
    /// <param name="horizon">The number of periods.</param>
    public LossTail Tail(double level = 0.99, double horizon = 1) =>
        LossTail.Of(Diagnostics.TailDegreesOfFreedom, level, horizon);

    /// <summary>The loss that is exceeded with the tail's probability, as a positive number.</summary>
    public double ValueAtRisk(ReadOnlySpan<double> weights, LossTail tail)
    {
        ArgumentNullException.ThrowIfNull(tail);
        return tail.ValueAtRisk(Volatility(weights));
    }

    /// <summary>The mean loss beyond the value at risk, as a positive number.</summary>
    public double ExpectedShortfall(ReadOnlySpan<double> weights, LossTail tail)
    {
        ArgumentNullException.ThrowIfNull(tail);
        return tail.ExpectedShortfall(Volatility(weights));
    }

    private double AsVariance(double variance) => Check.Variance(variance, State.Inverse.IsSemidefinite);
}
