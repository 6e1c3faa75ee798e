using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// Scales a vector and limits each entry, in place and in one pass. There must be no NaN, so that the processor's own
/// minimum can serve; the general routines spend several times as long on looking for one.
/// </summary>
internal static class Clamp
{
    /// <summary>x = scale x, held between -limits and limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Within(Span<double> x, double scale, ReadOnlySpan<double> limits)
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
}
