using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov;

/// <summary>Carries the gaps of an asset's returns over to other series.</summary>
internal static class Presence
{
    /// <summary>Copies a series, with zeros on the days that have no return. It may be the destination.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Keep(ReadOnlySpan<double> returns, ReadOnlySpan<double> series, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> known = MemoryMarshal.Cast<double, Vector<double>>(returns);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(series)[..known.Length];
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(destination)[..known.Length];
        for (int v = 0; v < known.Length; v++)
        {
            to[v] = Vector.AndNot(from[v], Vector.IsNaN(known[v]));
        }

        for (int day = known.Length * Vector<double>.Count; day < returns.Length; day++)
        {
            destination[day] = double.IsNaN(returns[day]) ? 0 : series[day];
        }
    }

    public static int CountGaps(ReadOnlySpan<double> returns) =>
        returns.Length - CountWithin(returns, double.PositiveInfinity);

    /// <summary>The number of returns that are no larger than a size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountWithin(ReadOnlySpan<double> returns, double size)
    {
        Vector<long> minusCounts = default;
        foreach (Vector<double> lanes in MemoryMarshal.Cast<double, Vector<double>>(returns))
        {
            minusCounts += Vector.LessThanOrEqual(Vector.Abs(lanes), new Vector<double>(size));
        }

        int count = (int)-Vector.Sum(minusCounts);
        foreach (double value in returns[^(returns.Length % Vector<double>.Count)..])
        {
            count += Math.Abs(value) <= size ? 1 : 0;
        }

        return count;
    }
}
