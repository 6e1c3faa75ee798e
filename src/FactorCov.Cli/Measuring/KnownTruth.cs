using System.Numerics.Tensors;

namespace FactorCov.Cli;

/// <summary>Holds estimates against the covariance that a simulated market was drawn from.</summary>
internal sealed class KnownTruth
{
    private readonly double[] _covariance;

    public KnownTruth(SimulatedMarket market)
    {
        _covariance = new double[market.Returns.Count * market.Returns.Count];
        market.CopyCovarianceTo(_covariance);
    }

    /// <summary>The error of the matrix that <paramref name="copyEstimate"/> writes, in two norms.</summary>
    public (double SigmaNorm, double MaxNorm) Error(Action<Span<double>> copyEstimate)
    {
        double[] error = new double[_covariance.Length];
        copyEstimate(error);
        TensorPrimitives.Subtract(error, _covariance, error);
        return (MatrixNorms.Sigma(error, _covariance), MatrixNorms.Max(error));
    }
}
