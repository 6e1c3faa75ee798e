using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The normal equations of a weighted regression across assets, X' D X = L L', whose last columns are the styles.
/// Columns may be collinear or empty: a ridge far below anything that matters settles what they leave open.
/// </summary>
internal readonly ref struct CrossSectionFit
{
    private const double Ridge = 1e-9;

    /// <summary>Factors the equations, in the caller's frame of scratch.</summary>
    /// <param name="design">X, assets by columns.</param>
    /// <param name="weights">The diagonal of D.</param>
    /// <param name="scratch">Scratch.</param>
    public CrossSectionFit(MatrixView design, ReadOnlySpan<double> weights, Workspace scratch)
    {
        int columns = design.Columns;
        MatrixSpan weighted = scratch.TakeMatrix(design.Rows, columns), lower = scratch.TakeMatrix(columns, columns);
        MatrixSpan whitener = scratch.TakeMatrix(columns, columns);
        for (int k = 0; k < columns; k++)
        {
            TensorPrimitives.Multiply(design.Column(k), weights, weighted.Column(k));
        }

        KernelSet.Widest.Multiply(design.Transposed, weighted, lower, Update.Overwrite, scratch, lowerOnly: true);
        for (int k = 0; k < columns; k++)
        {
            lower[k, k] = lower[k, k] > 0 ? lower[k, k] * (1 + Ridge) : 1;
        }

        Definiteness outcome = KernelSet.Widest.Cholesky(lower, scratch);
        Guard.That(outcome.IsProven);
        whitener.SetIdentity();
        KernelSet.Widest.DivideByTranspose(whitener, lower, scratch);
        Weighted = weighted;
        Whitener = whitener;
    }

    /// <summary>D X.</summary>
    public MatrixView Weighted { get; }

    /// <summary>inv(L'), which makes the columns of X orthonormal under D, each against those before it.</summary>
    public MatrixView Whitener { get; }
}
