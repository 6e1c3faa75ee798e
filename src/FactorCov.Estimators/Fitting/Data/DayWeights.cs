using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The weight w of each day; they sum to 1. Every series is multiplied by sqrt(w) once, after which a weighted mean of
/// products is a plain dot product, and the regression, the components and the sweep all see the same weights.
/// </summary>
internal sealed class DayWeights
{
    /// <summary>Far below rounding, yet its reciprocal and square are safe.</summary>
    public const double Smallest = 1e-100;

    private readonly Buffer<double> _weights = new();
    private readonly Buffer<double> _roots = new();
    private readonly Buffer<double> _gains = new();

    /// <summary>w.</summary>
    public ReadOnlySpan<double> Weights => _weights.Span;

    /// <summary>sqrt(w). It is 0 only on days that are held out.</summary>
    public ReadOnlySpan<double> Roots => _roots.Span;

    /// <summary>1 / sqrt(w), or 0 on days that are held out.</summary>
    public ReadOnlySpan<double> Gains => _gains.Span;

    /// <summary>The number of days that have weight.</summary>
    public int Days { get; private set; }

    /// <summary>1 / sum(w^2): the number of equally weighted days that would be as noisy.</summary>
    public double EffectiveDays { get; private set; }

    /// <summary>A day's weight relative to the last day's.</summary>
    public static double Decay(int age, double? halfLife) =>
        halfLife is double half ? Math.Max(double.Exp2(-age / half), Smallest) : 1;

    public void Set(int days, double? halfLife, Range heldOut)
    {
        Span<double> weights = Decays(days, halfLife);
        weights[heldOut].Clear();
        Normalize(days - weights[heldOut].Length);
    }

    /// <summary>Exponential weights, each divided by a positive figure for its day.</summary>
    public void Set(double halfLife, ReadOnlySpan<double> divisors)
    {
        Span<double> weights = Decays(divisors.Length, halfLife);
        TensorPrimitives.Divide(weights, divisors, weights);
        Normalize(weights.Length);
    }

    private Span<double> Decays(int days, double? halfLife)
    {
        Span<double> weights = _weights.Resize(days);
        for (int day = 0; day < days; day++)
        {
            weights[day] = Decay(days - 1 - day, halfLife);
        }

        return weights;
    }

    private void Normalize(int weightedDays)
    {
        Span<double> weights = _weights.Span, roots = _roots.Resize(weights.Length);
        Span<double> gains = _gains.Resize(roots.Length);
        double total = TensorPrimitives.Sum(weights);
        Days = weightedDays;
        EffectiveDays = Days == 0 ? 0 : total * total / TensorPrimitives.SumOfSquares(weights);
        for (int day = 0; day < roots.Length; day++)
        {
            roots[day] = Math.Sqrt(weights[day] /= total);
            gains[day] = roots[day] > 0 ? 1 / roots[day] : 0;
        }
    }
}
