using System.Numerics.Tensors;

namespace FactorCov.Kernels;

/// <summary>
/// Lifts the smallest eigenvalue of a matrix with unit diagonal to a floor, by shrinking only the rows in which the
/// eigenvectors below that floor live.
/// </summary>
/// <remarks>
/// A pass replaces C by D C D + I - D^2, for a diagonal D from 0 to 1. That keeps the diagonal and the pattern, and
/// cannot lower the smallest eigenvalue. Each such eigenvector takes D below 1 in proportion to its entries' sizes.
/// </remarks>
internal static class LocalShrinkage
{
    // Entries below this share of the largest hold next to none of the vector, so their rows are left alone.
    private const double Negligible = 0.1;

    // A pass aims this much above the floor, since the vector turns away from the rows that shrink.
    private const double Overshoot = 0.03;

    // A matrix that needs more passes than this, of so many vectors each, is wrong all over and is shrunk all over.
    private const int MostPasses = 16, MostVectors = 64;

    /// <summary>Repairs the matrix.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="floor">The least that its smallest eigenvalue may be, below 1.</param>
    /// <param name="scales">Receives D: entry (i, j) off the diagonal was multiplied by d_i d_j.</param>
    /// <param name="scratch">Scratch.</param>
    /// <returns>The smallest eigenvalue before the repair.</returns>
    public static double Repair(SparseSymmetric matrix, double floor, Span<double> scales, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> step = scratch.Take<double>(matrix.Order), values = scratch.Take<double>(MostVectors);
        MatrixSpan vectors = scratch.TakeMatrix(matrix.Order, MostVectors);
        double Gain(double value) => (floor - value + (Overshoot * (1 - floor))) / (1 - value);
        scales.Fill(1);
        (double before, int pairs) = Lanczos.Smallest(matrix, floor, values, vectors, scratch);
        for (int pass = 0; pairs > 0; pass++)
        {
            step.Fill(pass < MostPasses ? 1 : Math.Sqrt(1 - Gain(values[0])));
            for (int k = 0; k < pairs && pass < MostPasses; k++)
            {
                ToScales(vectors.Column(k), Gain(values[k]));
                TensorPrimitives.Min(step, vectors.Column(k), step);
            }

            matrix.ScaleOffDiagonal(step);
            TensorPrimitives.Multiply(scales, step, scales);
            pairs = Lanczos.Smallest(matrix, floor, values, vectors, scratch).Pairs;
        }

        return before;
    }

    /// <summary>To first order, v' (C - I) v loses the share 2 sum((1 - d_i) v_i^2), which is to be the gain.</summary>
    private static void ToScales(Span<double> vector, double gain)
    {
        double largest = Extremes.LargestSize(vector), cubes = 0;
        foreach (ref double entry in vector)
        {
            entry = Math.Abs(entry) < Negligible * largest ? 0 : Math.Abs(entry);
            cubes += entry * entry * entry;
        }

        TensorPrimitives.Multiply(vector, -Math.Min(gain / (2 * cubes), 0.5 / largest), vector);
        TensorPrimitives.Add(vector, 1, vector);
    }
}
