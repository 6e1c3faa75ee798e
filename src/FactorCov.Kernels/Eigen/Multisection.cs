using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Bisection for one eigenvalue, with a different trial point in every vector lane.</summary>
internal static unsafe class Multisection<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    /// <summary>
    /// The eigenvalue that has <paramref name="rank"/> others above it, to rounding of the matrix's norm.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Eigenvalue(Tridiagonal matrix, int rank)
    {
        Guard.That((uint)rank < (uint)matrix.Order);

        // The recurrence waits on its divisions, so a second vector of points is free.
        int count = 2 * TLanes.Count;
        double* points = stackalloc double[count];
        double low = -matrix.Bound, high = matrix.Bound, resolution = 1e-17 * matrix.Bound;
        for (double width = high - low; width > resolution; width /= count + 1)
        {
            for (int lane = 0; lane < count; lane++)
            {
                points[lane] = low + ((high - low) * (lane + 1) / (count + 1));
            }

            int passed = PointsBelow(matrix, rank, points);
            low = passed > 0 ? points[passed - 1] : low;
            high = passed < count ? points[passed] : high;
        }

        return 0.5 * (low + high);
    }

    /// <summary>
    /// How many of the ascending points have more than <paramref name="rank"/> eigenvalues above them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int PointsBelow(Tridiagonal matrix, int rank, double* points)
    {
        TLanes lower = TLanes.Load(points), upper = TLanes.Load(points + TLanes.Count);
        TLanes lowerPivot = TLanes.Broadcast(1), upperPivot = lowerPivot, coupling = default;
        Span<int> above = stackalloc int[2 * TLanes.Count];
        above.Clear();
        uint everyLane = (1u << (2 * TLanes.Count)) - 1;
        int aboveAll = 0;
        for (int i = 0; i < matrix.Order; i++)
        {
            TLanes entry = TLanes.Broadcast(matrix.Diagonal[i]);
            lowerPivot = lower - entry - (coupling / lowerPivot);
            upperPivot = upper - entry - (coupling / upperPivot);
            coupling = TLanes.Broadcast(matrix.Coupling(i));

            // Once the points are close, nearly every row has the same sign in all lanes.
            uint positive = TLanes.AtLeast(lowerPivot, default) | (TLanes.AtLeast(upperPivot, default) << TLanes.Count);
            uint negative = everyLane ^ positive;
            if (negative == everyLane)
            {
                aboveAll++;
                continue;
            }

            for (; negative != 0; negative &= negative - 1)
            {
                above[BitOperations.TrailingZeroCount(negative)]++;
            }
        }

        int passed = 0;
        while (passed < above.Length && aboveAll + above[passed] > rank)
        {
            passed++;
        }

        return passed;
    }
}
