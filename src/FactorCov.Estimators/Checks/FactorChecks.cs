using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the factors whose loadings would mean nothing: those that repeat others, or are dated wrongly.
/// </summary>
internal static class FactorChecks
{
    // Variance inflation, 1 / (1 - R^2). At the first, a loading's error is ten times what it would be alone.
    private const double Collinear = 100;
    private const double Involved = 10;

    // With fewer spare days than this, unrelated series line up by chance.
    private const int SpareDays = 8;

    // A squared correlation times the days is about 1 by chance, and a few times that in a crisis.
    private const double Convincing = 14;
    private const double FarBetter = 3;

    public static void Run(Sample sample, CrossSection assets, Findings findings, Workspace scratch)
    {
        if (sample.Factors.Columns == 0 || sample.Days < sample.Factors.Columns + SpareDays)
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
        Span<double> correlations = scratch.Take<double>(assets.Assets.Columns);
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

        // A factor that is constant, or exactly a sum of others, is for the fit to refuse. It allows a little more
        // than the square of which can be told from 0 here.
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

    // The market shows a shift of a factor on which all assets load alike, and single assets show that of any other.
    private static int? BetterShift(ReadOnlySpan<double> factor, CrossSection assets, Span<double> correlations)
    {
        (double market, double single) = Explained(factor, 0, assets, correlations);
        double chance = Convincing / factor.Length;
        (double marketToBeat, double singleToBeat) =
            (Math.Max(FarBetter * market, Math.Max(chance, 0.1)), Math.Max(FarBetter * single, Math.Max(chance, 0.02)));
        (int? best, double most) = (null, 1);
        foreach (int shift in (ReadOnlySpan<int>)[1, -1])
        {
            (double shiftedMarket, double shiftedSingle) = Explained(factor, shift, assets, correlations);
            double gain = Math.Max(shiftedMarket / marketToBeat, shiftedSingle / singleToBeat);
            (best, most) = gain > most && shiftedSingle > single ? (shift, gain) : (best, most);
        }

        return best;
    }

    /// <summary>R^2 of the market, and its mean over the assets, on the factor of so many days later.</summary>
    private static (double Market, double Single) Explained(
        ReadOnlySpan<double> factor, int shift, CrossSection assets, Span<double> correlations)
    {
        int days = factor.Length - Math.Abs(shift), first = Math.Max(0, -shift);
        factor = factor.Slice(first + shift, days);
        KernelSet.Widest.Project(assets.Assets.Block(first, 0, days, correlations.Length), factor, correlations);
        double market = TensorPrimitives.Dot(assets.Market.Slice(first, days), factor);
        return (market * market, TensorPrimitives.SumOfSquares<double>(correlations) / correlations.Length);
    }
}
