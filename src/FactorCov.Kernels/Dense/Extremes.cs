using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Limits and extremes of a vector, in one pass. There must be no NaN, so that the processor's own minimum and maximum
/// can serve; the general routines spend several times as long on looking for one.
/// </summary>
internal static class Extremes
{
    /// <summary>x = scale x, held between -limits and limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Clamp(Span<double> x, double scale, ReadOnlySpan<double> limits)
    {
        Guard.That(x.Length == limits.Length);
        Span<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(x);
        ReadOnlySpan<Vector<double>> upper = MemoryMarshal.Cast<double, Vector<double>>(limits)[..lanes.Length];
        for (int v = 0; v < lanes.Length; v++)
        {
            lanes[v] = Vector.MaxNative(Vector.MinNative(scale * lanes[v], upper[v]), -upper[v]);
        }

        for (int i = lanes.Length * Vector<double>.Count; i < x.Length; i++)
        {
            x[i] = Math.Max(Math.Min(scale * x[i], limits[i]), -limits[i]);
        }
    }

    /// <summary>The largest absolute value, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LargestSize(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(x);
        Vector<double> even = default, odd = default;
        int v = 0;
        for (; v + 1 < lanes.Length; v += 2)
        {
            even = Vector.MaxNative(even, Vector.Abs(lanes[v]));
            odd = Vector.MaxNative(odd, Vector.Abs(lanes[v + 1]));
        }

        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = double.MaxNative(largest, double.MaxNative(even[lane], odd[lane]));
        }

        foreach (double value in x[(v * Vector<double>.Count)..])
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }
}
