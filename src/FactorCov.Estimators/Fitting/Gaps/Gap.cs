using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FactorCov;

/// <summary>A run of days on which a series has no return.</summary>
internal readonly record struct Gap(int First, int Days)
{
    public int End => First + Days;

    /// <summary>Writes a series' gaps, as far as there is room, and returns how many it has.</summary>
    public static int Find(ReadOnlySpan<double> returns, Span<Gap> gaps)
    {
        int count = 0;
        for (int first, end = 0; (first = Next(returns, end, missing: true)) < returns.Length; count++)
        {
            end = Next(returns, first, missing: false);
            if (count < gaps.Length)
            {
                gaps[count] = new Gap(first, end - first);
            }
        }

        return count;
    }

    /// <summary>The first day from this one on that is missing, or that is not. The length if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Next(ReadOnlySpan<double> returns, int day, bool missing)
    {
        uint others = missing ? 0 : (1u << Vector128<double>.Count) - 1;
        foreach (Vector128<double> lanes in MemoryMarshal.Cast<double, Vector128<double>>(returns[day..]))
        {
            uint found = Vector128.IsNaN(lanes).ExtractMostSignificantBits() ^ others;
            if (found != 0)
            {
                return day + BitOperations.TrailingZeroCount(found);
            }

            day += Vector128<double>.Count;
        }

        return day < returns.Length && double.IsNaN(returns[day]) != missing ? day + 1 : day;
    }
}
