using FactorCov.Kernels;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace FactorCov.MathNet;

/// <summary>
/// The dense back end over Math.NET's active provider, which is how an application that already ships Math.NET's MKL
/// provider uses it. That interface takes whole arrays, so every call copies and allocates. Math.NET's own settings
/// decide the provider's threads.
/// </summary>
public sealed class MathNetBackend : DenseBackend
{
    private MathNetBackend()
    {
    }

    /// <summary>The back end. It looks up <see cref="LinearAlgebraControl.Provider"/> on each call.</summary>
    public static MathNetBackend Instance { get; } = new();

    /// <inheritdoc/>
    public override string Name => "mathnet";

    private static ILinearAlgebraProvider Provider => LinearAlgebraControl.Provider;

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({Provider})";

    internal override Definiteness Cholesky(MatrixSpan matrix, Workspace scratch)
    {
        int order = matrix.Rows;
        double[] entries = Copy(matrix);
        MatrixSpan factor = new(entries, order, order);
        factor.MirrorLower();
        try
        {
            Provider.CholeskyFactor(entries, order);
        }
        catch (ArgumentException)
        {
            // The provider names no pivot and has damaged the copy, so the original is factored only to find it.
            Definiteness where = KernelSet.Widest.Cholesky(matrix, scratch);
            return where.IsProven ? new Definiteness(order - 1) : where;
        }

        factor.View.CopyTo(matrix);
        return Definiteness.Proven;
    }

    /// <summary>
    /// The provider has no triangular solve, but L is its own LU factorisation: (L inv(D)) D, with no exchanges.
    /// </summary>
    internal override void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch)
    {
        if (matrix.Data.IsEmpty)
        {
            return;
        }

        int order = lower.Rows;
        double[] factors = new double[order * order], sides = new double[order * matrix.Rows];
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                factors[(j * order) + i] = i == j ? lower[j, j] : lower[i, j] / lower[j, j];
            }
        }

        MatrixSpan transposed = new(sides, order, matrix.Rows);
        matrix.View.TransposeTo(transposed);
        Provider.LUSolveFactored(matrix.Rows, factors, order, [.. Enumerable.Range(0, order)], sides);
        transposed.View.TransposeTo(matrix);
    }

    internal override void SubtractGram(MatrixView x, MatrixSpan target, Workspace scratch)
    {
        if (x.Data.IsEmpty || target.Data.IsEmpty)
        {
            return;
        }

        double[] result = Copy(target), top = Copy(x.Block(0, 0, target.Columns, x.Columns));
        Provider.MatrixMultiplyWithUpdate(
            Transpose.DontTranspose,
            Transpose.Transpose,
            -1,
            Copy(x),
            x.Rows,
            x.Columns,
            top,
            target.Columns,
            x.Columns,
            1,
            result);
        new MatrixView(result, target.Rows, target.Columns).CopyTo(target);
    }

    private static double[] Copy(MatrixView matrix)
    {
        double[] entries = new double[matrix.Rows * matrix.Columns];
        matrix.CopyTo(new MatrixSpan(entries, matrix.Rows, matrix.Columns));
        return entries;
    }
}
