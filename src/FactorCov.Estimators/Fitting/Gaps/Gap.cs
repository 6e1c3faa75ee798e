using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FactorCov;

/// <summary>A run of days on which a series has no return.</summary>
internal readonly record struct Gap(int First, int Days)
{
    public int End => First + Days;

    /// <summary>Writes a series' gaps, as far as there is room, and returns how many it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Find(ReadOnlySpan<double> returns, Span<Gap> gaps)
    {
        // A bit for each day that differs from the one before. Days past the end count as known, which ends a last gap.
        (int edges, int first, ulong previous) = (0, 0, 0);
        for (int start = 0; start <= returns.Length; start += 64)
        {
            ulong missing = Missing(returns.Slice(start, Math.Min(64, returns.Length - start)));
            for (ulong changes = missing ^ ((missing << 1) | previous); changes != 0; changes &= changes - 1, edges++)
            {
                int day = start + BitOperations.TrailingZeroCount(changes);
                if (edges % 2 == 1 && edges / 2 < gaps.Length)
                {
                    gaps[edges / 2] = new Gap(first, day - first);
                }

                first = day;
            }

            previous = missing >> 63;
        }

        return edges / 2;
    }

    /// <summary>A bit for each of up to 64 days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Missing(ReadOnlySpan<double> returns)
    {
        (ulong bits, int day) = (0, 0);
        for (; day + Vector256<double>.Count <= returns.Length; day += Vector256<double>.Count)
        {
            bits |= (ulong)Vector256.IsNaN(Vector256.Create(returns[day..])).ExtractMostSignificantBits() << day;
        }

        for (; day < returns.Length; day++)
        {
            bits |= (double.IsNaN(returns[day]) ? 1UL : 0) << day;
        }

        return bits;
    }
}
