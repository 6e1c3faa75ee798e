using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Arithmetic on a few weights, in time that does not depend on the number of assets.</summary>
internal static class Basket
{
    // All zeros between calls, so that only the basket's own entries are ever touched.
    [ThreadStatic]
    private static double[]? _scattered;

    /// <summary>exposures += A' w.</summary>
    public static void AddExposures(
        MatrixView byAsset, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights, Span<double> exposures)
    {
        for (int k = 0; k < assets.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(byAsset.Column(assets[k]), weights[k], exposures, exposures);
        }
    }

    /// <summary>w' S w. The indices must have been checked.</summary>
    public static double ResidualVariance(
        SparseSymmetric residual, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        if (_scattered is null || _scattered.Length < residual.Order)
        {
            _scattered = new double[2 * residual.Order];
        }

        // Each entry meets those before it, so every pair is visited once.
        double[] earlier = _scattered;
        double variance = 0;
        for (int k = 0; k < assets.Length; k++)
        {
            int asset = assets[k];
            ReadOnlySpan<int> partners = residual.Columns(asset);
            ReadOnlySpan<double> covariances = residual.Values(asset);
            double half = residual.Diagonal[asset] * (earlier[asset] + (0.5 * weights[k]));
            for (int j = 0; j < partners.Length; j++)
            {
                half += covariances[j] * earlier[partners[j]];
            }

            variance += 2 * weights[k] * half;
            earlier[asset] += weights[k];
        }

        foreach (int asset in assets)
        {
            earlier[asset] = 0;
        }

        return variance;
    }

    /// <summary>|A' w|^2 + w' S w. If that overflows, the error names the basket's largest weight.</summary>
    public static double Variance(
        Span<double> exposures, double residual, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights, NameList names)
    {
        double variance = TensorPrimitives.SumOfSquares(exposures) + residual;
        if (double.IsFinite(variance))
        {
            return variance;
        }

        int worst = TensorPrimitives.IndexOfMaxMagnitude(weights);
        throw Check.NotFinite(weights[worst], names[assets[worst]], nameof(weights));
    }
}
