using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FactorCov;

/// <summary>Copies, sums and counts over the days that a series has. NaN is a gap.</summary>
internal static class Presence
{
    /// <summary>The whole vectors at the start of a series.</summary>
    public static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> series) =>
        MemoryMarshal.Cast<double, Vector<double>>(series);

    /// <inheritdoc cref="Lanes(ReadOnlySpan{double})"/>
    public static Span<Vector<double>> Lanes(Span<double> series) => MemoryMarshal.Cast<double, Vector<double>>(series);

    /// <summary>Copies a series, with zeros on the days that have no return. It may be the destination.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Keep(ReadOnlySpan<double> returns, ReadOnlySpan<double> series, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> known = Lanes(returns), from = Lanes(series)[..known.Length];
        Span<Vector<double>> to = Lanes(destination)[..known.Length];
        for (int v = 0; v < known.Length; v++)
        {
            to[v] = Vector.AndNot(from[v], Vector.IsNaN(known[v]));
        }

        for (int day = known.Length * Vector<double>.Count; day < returns.Length; day++)
        {
            destination[day] = double.IsNaN(returns[day]) ? 0 : series[day];
        }
    }

    /// <summary>Multiplies returns by a figure for each day, with zeros on the days that have none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> returns, ReadOnlySpan<double> figures, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> x = Lanes(returns), by = Lanes(figures)[..x.Length];
        Span<Vector<double>> to = Lanes(destination)[..x.Length];
        for (int v = 0; v < x.Length; v++)
        {
            to[v] = Vector.AndNot(x[v] * by[v], Vector.IsNaN(x[v]));
        }

        for (int day = x.Length * Vector<double>.Count; day < returns.Length; day++)
        {
            destination[day] = double.IsNaN(returns[day]) ? 0 : returns[day] * figures[day];
        }
    }

    /// <summary>The weighted sum of the squared returns, and the weight of their days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Squares, double Weight) SumSquares(ReadOnlySpan<double> returns, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Vector<double>> x = Lanes(returns), w = Lanes(weights)[..x.Length];
        Vector<double> squares = default, days = default;
        for (int v = 0; v < x.Length; v++)
        {
            Vector<double> isGap = Vector.IsNaN(x[v]);
            squares += Vector.AndNot(w[v] * x[v] * x[v], isGap);
            days += Vector.AndNot(w[v], isGap);
        }

        (double sum, double weight) = (Vector.Sum(squares), Vector.Sum(days));
        for (int day = x.Length * Vector<double>.Count; day < returns.Length; day++)
        {
            (sum, weight) = double.IsNaN(returns[day])
                ? (sum, weight)
                : (sum + (weights[day] * returns[day] * returns[day]), weight + weights[day]);
        }

        return (sum, weight);
    }

    /// <summary>Their ratio, or 0 for a series with no return.</summary>
    public static double MeanSquare(ReadOnlySpan<double> returns, ReadOnlySpan<double> weights) =>
        SumSquares(returns, weights) is (double squares, > 0 and double weight) ? squares / weight : 0;

    public static int CountGaps(ReadOnlySpan<double> returns) =>
        returns.Length - CountWithin(returns, double.PositiveInfinity);

    /// <summary>The number of returns that are no larger than a size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountWithin(ReadOnlySpan<double> returns, double size)
    {
        Vector<long> minusCounts = default;
        foreach (Vector<double> lanes in Lanes(returns))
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
