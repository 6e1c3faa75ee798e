using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Limits a series to a few deviations. One jump then neither makes a correlation nor hides one.</summary>
internal static class Clipping
{
    /// <summary>Clips a weighted series in place, and gives it unit length unless it is zero.</summary>
    /// <returns>Its standard deviation over its own days, before and after the clipping.</returns>
    public static (double Whole, double Clipped) Normalize(
        Span<double> series, ReadOnlySpan<double> roots, double coverage)
    {
        double own = Math.Sqrt(coverage), whole = TensorPrimitives.Norm(series) / own;
        if (whole == 0)
        {
            return default;
        }

        Extremes.Clamp(series, 1 / (Tuning.Clip * whole), roots);
        return (whole, Tuning.Clip * whole * GramSchmidt.Normalize(series) / own);
    }
}
