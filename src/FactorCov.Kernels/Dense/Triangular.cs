using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>Solves with a lower triangle and one right side, in place. The upper triangle is not read.</summary>
internal static class Triangular
{
    // All but a narrow band along the diagonal goes through the matrix-vector kernels.
    private const int Band = 8;

    /// <summary>x = inv(lower lower') x: the solve that a Cholesky factor is for.</summary>
    public static void SolveBoth(MatrixView lower, Span<double> x)
    {
        Solve(lower, x);
        SolveTransposed(lower, x);
    }

    /// <summary>x = inv(lower) x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(MatrixView lower, Span<double> x)
    {
        Guard.That(lower.Rows == x.Length && lower.Columns == x.Length);
        for (int first = 0; first < x.Length; first += Band)
        {
            int end = Math.Min(x.Length, first + Band);
            for (int j = first; j < end; j++)
            {
                ReadOnlySpan<double> column = lower.Column(j);
                double solved = x[j] *= 1 / column[j];
                for (int i = j + 1; i < end; i++)
                {
                    x[i] -= column[i] * solved;
                }
            }

            KernelSet.Widest.Combine(-1, lower.Block(end, first, x.Length - end, end - first), x[first..end], x[end..]);
        }
    }

    /// <summary>x = inv(lower') x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(MatrixView lower, Span<double> x)
    {
        Guard.That(lower.Rows == x.Length && lower.Columns == x.Length);
        Span<double> known = stackalloc double[Band];
        for (int first = (x.Length - 1) & -Band; first >= 0; first -= Band)
        {
            int end = Math.Min(x.Length, first + Band);
            KernelSet.Widest.Project(
                lower.Block(end, first, x.Length - end, end - first), x[end..], known[..(end - first)]);
            for (int j = end - 1; j >= first; j--)
            {
                ReadOnlySpan<double> column = lower.Column(j);
                double rest = x[j] - known[j - first];
                for (int i = end - 1; i > j; i--)
                {
                    rest -= column[i] * x[i];
                }

                x[j] = rest * (1 / column[j]);
            }
        }
    }
}
