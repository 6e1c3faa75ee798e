using System.Numerics;

namespace FactorCov.Kernels;

/// <summary>What a threshold rule leaves of a size |s| that has reached its cut c.</summary>
internal interface IThresholdRule
{
    static abstract Vector<double> Keep(Vector<double> size, Vector<double> cut);
}

/// <summary>The one loop over which all threshold rules run.</summary>
internal static class Threshold
{
    /// <summary>
    /// Writes the rule's value for each product, at a cut of level * spread. The destination may be either input.
    /// </summary>
    public static void Apply<TRule>(
        ReadOnlySpan<double> products, ReadOnlySpan<double> spreads, double level, Span<double> destination)
        where TRule : IThresholdRule
    {
        Guard.That(spreads.Length == products.Length && destination.Length == products.Length);
        int width = Vector<double>.Count, i = 0;
        for (; i + width <= products.Length; i += width)
        {
            Apply<TRule>(new Vector<double>(products[i..]), level * new Vector<double>(spreads[i..]))
                .CopyTo(destination[i..]);
        }

        for (; i < products.Length; i++)
        {
            destination[i] = Apply<TRule>(new Vector<double>(products[i]), new Vector<double>(level * spreads[i]))[0];
        }
    }

    private static Vector<double> Apply<TRule>(Vector<double> product, Vector<double> cut)
        where TRule : IThresholdRule
    {
        Vector<double> size = Vector.Abs(product);
        Vector<long> reached = Vector.GreaterThanOrEqual(size, cut) & Vector.GreaterThan(size, Vector<double>.Zero);
        return Vector.ConditionalSelect(reached, Vector.CopySign(TRule.Keep(size, cut), product), Vector<double>.Zero);
    }

    public readonly struct Hard : IThresholdRule
    {
        public static Vector<double> Keep(Vector<double> size, Vector<double> cut) => size;
    }

    public readonly struct Soft : IThresholdRule
    {
        public static Vector<double> Keep(Vector<double> size, Vector<double> cut) => size - cut;
    }

    /// <summary>
    /// The three pieces meet at 2c and 3.7c, and the middle one is the steepest, so clamping selects.
    /// </summary>
    public readonly struct Scad : IThresholdRule
    {
        public static Vector<double> Keep(Vector<double> size, Vector<double> cut) =>
            Vector.Min(size, Vector.Max(size - cut, ((2.7 * size) - (3.7 * cut)) / 1.7));
    }

    public readonly struct AdaptiveLasso : IThresholdRule
    {
        public static Vector<double> Keep(Vector<double> size, Vector<double> cut)
        {
            Vector<double> ratio = cut / size;
            return size * (Vector<double>.One - (ratio * ratio * ratio));
        }
    }
}
