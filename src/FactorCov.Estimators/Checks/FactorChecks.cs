using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the factors whose loadings would mean nothing: those that repeat others, or are dated wrongly.
/// </summary>
internal static class FactorChecks
{
    // Variance inflation, 1 / (1 - R^2). At the first, a loading's error is ten times what it would be alone. The
    // second, the usual textbook limit, then names the factors that take part.
    private const double Collinear = 100;
    private const double Involved = 10;

    // A squared correlation times the days is about 1 by chance, and a few times that in a crisis.
    private const double Convincing = 14;

    public static void Run(Sample sample, MatrixView assets, Findings findings, Workspace scratch)
    {
        // With few days to spare, unrelated series line up by chance.
        if (sample.Factors.Columns == 0 || sample.Days < sample.Factors.Columns + Profile.FewestReturns)
        {
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan factors = scratch.TakeMatrix(sample.Days, sample.Factors.Columns);
        for (int k = 0; k < factors.Columns; k++)
        {
            CrossSection.Standardize(sample.Factors.Column(k), double.MaxValue, factors.Column(k));
        }

        CheckCollinearity(factors, findings, scratch);
        Span<double> correlations = scratch.Take<double>(assets.Columns);
        for (int k = 0; k < factors.Columns && !correlations.IsEmpty; k++)
        {
            if (BetterShift(factors.Column(k), assets, correlations) is int shift)
            {
                findings.OfFactor(FitWarningKind.ShiftedFactor, k, shift);
            }
        }
    }

    // A factor's inflation is its diagonal entry in the inverse of the correlation matrix.
    private static void CheckCollinearity(MatrixView factors, Findings findings, Workspace scratch)
    {
        int count = factors.Columns;
        MatrixSpan lower = scratch.TakeMatrix(count, count), inverse = scratch.TakeMatrix(count, count);
        KernelSet.Widest.Multiply(factors.Transposed, factors, lower, Update.Overwrite, scratch, lowerOnly: true);

        // A little on the diagonal lets a factor that is exactly a sum of others be factored, and so be named.
        for (int k = 0; k < count; k++)
        {
            lower[k, k] += 1e-12;
        }

        if (!KernelSet.Widest.Cholesky(lower, scratch).IsProven)
        {
            return;
        }

        inverse.SetIdentity();
        KernelSet.Widest.DivideByTranspose(inverse, lower, scratch);
        Span<double> inflations = scratch.Take(count, 0.0);
        for (int k = 0; k < count; k++)
        {
            TensorPrimitives.MultiplyAdd(inverse.Column(k), inverse.Column(k), inflations, inflations);
        }

        if (TensorPrimitives.Max<double>(inflations) >= Collinear)
        {
            for (int k = 0; k < count; k++)
            {
                if (inflations[k] >= Involved)
                {
                    findings.OfFactor(FitWarningKind.CollinearFactor, k, 1 - (1 / inflations[k]));
                }
            }
        }
    }

    // A shift must explain three times as much, and 2% at least: stale prices lag a factor a little in earnest.
    private static int? BetterShift(ReadOnlySpan<double> factor, MatrixView assets, Span<double> correlations)
    {
        double late = Explained(factor, 1, assets, correlations), early = Explained(factor, -1, assets, correlations);
        double toBeat = Math.Max(3 * Explained(factor, 0, assets, correlations), 0.02);
        return Math.Max(late, early) > Math.Max(toBeat, Convincing / factor.Length) ? (late >= early ? 1 : -1) : null;
    }

    /// <summary>The assets' mean R^2 on the factor of so many days later.</summary>
    private static double Explained(
        ReadOnlySpan<double> factor, int shift, MatrixView assets, Span<double> correlations)
    {
        int days = factor.Length - Math.Abs(shift), first = Math.Max(0, -shift);
        MatrixView block = assets.Block(first, 0, days, assets.Columns);
        KernelSet.Widest.Project(block, factor.Slice(first + shift, days), correlations);
        return TensorPrimitives.SumOfSquares<double>(correlations) / correlations.Length;
    }
}
