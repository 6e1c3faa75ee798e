using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov;

/// <summary>
/// Arithmetic on spans that zeros pad to whole vectors. In a large universe an order waits on memory, and the fewer
/// instructions it has, the more of those waits overlap. A general routine's handling of lengths would cost more than
/// these few vectors.
/// </summary>
internal static class Padded
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Read(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Write(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector<double>> x = Read(left), y = Read(right)[..x.Length];
        Vector<double> sum = default;
        for (int v = 0; v < x.Length; v++)
        {
            sum = Vector.MultiplyAddEstimate(x[v], y[v], sum);
        }

        return Vector.Sum(sum);
    }

    /// <summary>The first value, or 0 for a model with no factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double First(ReadOnlySpan<double> values) => values.IsEmpty ? 0 : values[0];

    /// <summary>sums += scale * values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ReadOnlySpan<double> values, double scale, Span<double> sums)
    {
        ReadOnlySpan<Vector<double>> x = Read(values);
        Span<Vector<double>> y = Write(sums)[..x.Length];
        for (int v = 0; v < x.Length; v++)
        {
            y[v] = Vector.MultiplyAddEstimate(x[v], new Vector<double>(scale), y[v]);
        }
    }

    /// <summary>Zeros for at least so many values, with room for a later model to have more factors.</summary>
    public static void Clear(ref double[] values, int length)
    {
        if (values.Length < length)
        {
            values = new double[(2 * length) + 32];
        }

        values.AsSpan(0, length).Clear();
    }
}
