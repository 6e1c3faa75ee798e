using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

// Optimal portfolios. But for a rebalancing, their p weights sum to 1 and may be in assets that have stopped trading.
public sealed partial class FactorModel
{
    /// <summary>
    /// Finds the best weights within limits. This allocates; a <see cref="Rebalancer"/> solves without allocating.
    /// </summary>
    /// <exception cref="ArgumentException">A length or a value is wrong, or an exposure is unknown.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public RebalanceResult Rebalance(RebalanceProblem problem, CancellationToken cancellation = default) =>
        new Rebalancer().Solve(this, problem, cancellation);

    /// <summary>Writes the weights of least variance, inv(Sigma) 1 / 1' inv(Sigma) 1.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void MinimumVariance(Span<double> destination)
    {
        Check.Length(destination, State.Assets.Count);
        Woodbury inverse = State.Inverse.Require();
        destination.Fill(1);
        inverse.Solve(destination, Scratch);
        TensorPrimitives.Divide(destination, TensorPrimitives.Sum(destination), destination);
    }

    /// <summary>Writes the weights of least variance that each lie within limits.</summary>
    /// <param name="minimumWeight">0 for a long-only portfolio, or negative infinity for no limit.</param>
    /// <param name="maximumWeight">Positive infinity for no limit.</param>
    /// <param name="destination">Receives p weights.</param>
    /// <returns>
    /// The largest breach of the optimality conditions, as a correlation between an asset and the portfolio. It is at
    /// most 1e-9, or the method throws.
    /// </returns>
    /// <exception cref="ArgumentException">No weights within the limits sum to 1.</exception>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public double MinimumVariance(double minimumWeight, double maximumWeight, Span<double> destination)
    {
        int assets = State.Assets.Count;
        Check.Length(destination, assets);
        if (!(minimumWeight * assets <= 1 + 1e-12 && maximumWeight * assets >= 1 - 1e-12))
        {
            throw new ArgumentException(
                Invariant($"The weights of {assets} assets cannot sum to 1 if each is ")
                + (
                    minimumWeight * assets <= 1
                        ? Invariant($"at most {maximumWeight}")
                        : Invariant($"at least {minimumWeight}"))
                + Invariant($". The limits must allow {1.0 / assets:G6}."));
        }

        State.Inverse.Require();
        return LimitedMinimumVariance.Solve(State, minimumWeight, maximumWeight, destination);
    }

    /// <summary>Writes the weights that maximise mu' w - (riskAversion / 2) w' Sigma w.</summary>
    /// <param name="expectedReturns">mu: p returns, per period.</param>
    /// <param name="riskAversion">Positive. As it grows, the result tends to the minimum-variance weights.</param>
    /// <param name="destination">Receives p weights.</param>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void MeanVariance(ReadOnlySpan<double> expectedReturns, double riskAversion, Span<double> destination)
    {
        Check.Finite(expectedReturns, State.Assets);
        if (!(riskAversion > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(riskAversion), "The risk aversion must be positive.");
        }

        using Workspace.Frame frame = Scratch.Enter();
        Span<double> tilt = Scratch.Take<double>(expectedReturns.Length);
        TensorPrimitives.Divide(expectedReturns, riskAversion, tilt);
        Solve(tilt, tilt);
        MinimumVariance(destination);
        TensorPrimitives.MultiplyAdd(destination, 1 - TensorPrimitives.Sum(tilt), tilt, destination);
    }
}
