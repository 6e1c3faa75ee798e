using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The normal equations of a weighted regression across assets, X' D X = L L'. Columns may be collinear or empty: a
/// ridge far below anything that matters settles what they leave open.
/// </summary>
internal static class NormalMatrix
{
    /// <summary>Adds the lower triangle of X' D X for some assets, and returns X' D for them.</summary>
    /// <param name="design">X', columns by assets.</param>
    /// <param name="weights">The diagonal of D.</param>
    /// <param name="normal">The sum so far.</param>
    /// <param name="scratch">Holds the result, in the caller's frame.</param>
    public static MatrixView Add(MatrixView design, ReadOnlySpan<double> weights, MatrixSpan normal, Workspace scratch)
    {
        MatrixSpan weighted = scratch.TakeMatrix(design.Rows, design.Columns);
        for (int asset = 0; asset < design.Columns; asset++)
        {
            TensorPrimitives.Multiply(design.Column(asset), weights[asset], weighted.Column(asset));
        }

        KernelSet.Widest.Multiply(weighted, design.Transposed, normal, Update.Add, scratch, lowerOnly: true);
        return weighted;
    }

    /// <summary>
    /// Overwrites the sum, and returns inv(L') in the caller's frame of scratch. That makes the columns of X
    /// orthonormal under D, each against those before it.
    /// </summary>
    public static MatrixView Whitener(MatrixSpan normal, Workspace scratch)
    {
        MatrixSpan whitener = scratch.TakeMatrix(normal.Rows, normal.Rows);
        for (int k = 0; k < normal.Rows; k++)
        {
            normal[k, k] = normal[k, k] > 0 ? normal[k, k] * (1 + Tuning.Trace) : 1;
        }

        KernelSet.Widest.CholeskyOfDefinite(normal, scratch);
        whitener.SetIdentity();
        KernelSet.Widest.DivideByTranspose(whitener, normal, scratch);
        return whitener;
    }
}
