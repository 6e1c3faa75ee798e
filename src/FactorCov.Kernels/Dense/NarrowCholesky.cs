using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Cholesky, a column at a time, for panels too narrow to repay blocking or a call into a library.</summary>
internal static class NarrowCholesky
{
    public const int MostColumns = 32;

    /// <summary>
    /// Factors the square at the top of the panel, and divides the rows below by that factor's transpose.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static Definiteness Factor(MatrixSpan panel)
    {
        Guard.That(panel.Columns <= MostColumns && panel.Columns <= panel.Rows);
        Span<double> row = stackalloc double[MostColumns];
        for (int j = 0; j < panel.Columns; j++)
        {
            Span<double> column = panel.Column(j)[j..];
            if (j > 0)
            {
                for (int k = 0; k < j; k++)
                {
                    row[k] = panel.Data[(k * panel.Stride) + j];
                }

                KernelSet.Widest.Combine(-1, panel.Block(j, 0, column.Length, j), row[..j], column);
            }

            if (!(column[0] > 0))
            {
                return new Definiteness(j);
            }

            TensorPrimitives.Multiply(column, 1 / Math.Sqrt(column[0]), column);
        }

        return Definiteness.Proven;
    }
}
