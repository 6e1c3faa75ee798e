using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FactorCov.Kernels;

/// <summary>
/// Reduces a symmetric matrix to tridiagonal form by reflections I - v v' with |v|^2 = 2.
/// </summary>
/// <remarks>
/// Each reflection needs the product A v, and then changes A by -v w' - w v'. Both are limited by memory traffic, so
/// the change from one reflection and the product for the next share a single pass over the triangle.
/// </remarks>
internal static unsafe class Householder<TLanes>
    where TLanes : unmanaged, ILanes<TLanes>
{
    private const int Block = SymmetricMatrix.Block;

    /// <summary>
    /// Reduces the leading <c>diagonal.Length</c> rows of a <see cref="SymmetricMatrix"/>'s entries. Reflection k is
    /// left below the diagonal in column k.
    /// </summary>
    public static void Tridiagonalize(
        MatrixSpan matrix, Span<double> diagonal, Span<double> offDiagonal, Workspace scratch)
    {
        int order = diagonal.Length, padded = matrix.Rows;
        Guard.That(matrix.Columns == padded && padded == Aligned.Stride(order) && offDiagonal.Length == order);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> v = scratch.Take(padded, 0.0), w = scratch.Take(padded, 0.0);
        Span<double> nextV = scratch.Take(padded, 0.0), nextW = scratch.Take(padded, 0.0);
        for (int k = 0; k < order; k++)
        {
            Span<double> column = matrix.Column(k)[k..];
            TensorPrimitives.MultiplyAdd(v[k..], -w[k], column, column);
            TensorPrimitives.MultiplyAdd(w[k..], -v[k], column, column);
            diagonal[k] = column[0];
            offDiagonal[k] = Reflect(column[1..]);

            // Finished rows and columns have zeros in all four vectors, and so pass through unchanged.
            v[k] = w[k] = 0;
            nextV[..(k + 1)].Clear();
            column[1..].CopyTo(nextV[(k + 1)..]);
            nextW.Clear();
            fixed (double* a = matrix.Data, pv = v, pw = w, x = nextV, y = nextW)
            {
                for (int j = (k + 1) & -4; j < padded; j += 4)
                {
                    UpdateAndMultiply(a + ((nint)j * matrix.Stride), matrix.Stride, j, padded, pv, pw, x, y);
                }
            }

            nextW[..(k + 1)].Clear();
            TensorPrimitives.MultiplyAdd(nextV, -0.5 * TensorPrimitives.Dot(nextV, nextW), nextW, nextW);
            Span<double> spareV = v, spareW = w;
            v = nextV;
            w = nextW;
            nextV = spareV;
            nextW = spareW;
        }
    }

    /// <summary>Replaces x by the v that reflects it onto the first axis, and returns where it lands.</summary>
    private static double Reflect(Span<double> x)
    {
        // The matrix has been scaled to unit size, so a column this short is zero to far beyond rounding.
        double length = TensorPrimitives.Norm(x);
        if (length < 1e-100)
        {
            x.Clear();
            return 0;
        }

        double image = -Math.CopySign(length, x[0]);
        x[0] -= image;
        TensorPrimitives.Multiply(x, 1 / Math.Sqrt(length * Math.Abs(x[0])), x);
        return image;
    }

    /// <summary>For four columns from j: A -= v w' + w v', then y += A x for them and for their mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateAndMultiply(
        double* a0, nint stride, nint j, nint order, double* v, double* w, double* x, double* y)
    {
        double* a1 = a0 + stride, a2 = a1 + stride, a3 = a2 + stride;
        TLanes v0 = TLanes.Broadcast(-v[j]), w0 = TLanes.Broadcast(-w[j]), x0 = TLanes.Broadcast(x[j]);
        TLanes v1 = TLanes.Broadcast(-v[j + 1]), w1 = TLanes.Broadcast(-w[j + 1]), x1 = TLanes.Broadcast(x[j + 1]);
        TLanes v2 = TLanes.Broadcast(-v[j + 2]), w2 = TLanes.Broadcast(-w[j + 2]), x2 = TLanes.Broadcast(x[j + 2]);
        TLanes v3 = TLanes.Broadcast(-v[j + 3]), w3 = TLanes.Broadcast(-w[j + 3]), x3 = TLanes.Broadcast(x[j + 3]);
        TLanes dot0 = default, dot1 = default, dot2 = default, dot3 = default;
        for (nint i = j & -Block, mirrored = i + Block; i < order; i += TLanes.Count)
        {
            TLanes vi = TLanes.Load(v + i), wi = TLanes.Load(w + i);
            TLanes c0 = TLanes.MultiplyAdd(vi, w0, TLanes.MultiplyAdd(wi, v0, TLanes.Load(a0 + i)));
            TLanes c1 = TLanes.MultiplyAdd(vi, w1, TLanes.MultiplyAdd(wi, v1, TLanes.Load(a1 + i)));
            TLanes c2 = TLanes.MultiplyAdd(vi, w2, TLanes.MultiplyAdd(wi, v2, TLanes.Load(a2 + i)));
            TLanes c3 = TLanes.MultiplyAdd(vi, w3, TLanes.MultiplyAdd(wi, v3, TLanes.Load(a3 + i)));
            TLanes sum = TLanes.MultiplyAdd(c1, x1, TLanes.MultiplyAdd(c0, x0, TLanes.Load(y + i)));
            sum = TLanes.MultiplyAdd(c3, x3, TLanes.MultiplyAdd(c2, x2, sum));
            if (i >= mirrored)
            {
                TLanes xi = TLanes.Load(x + i);
                dot0 = TLanes.MultiplyAdd(c0, xi, dot0);
                dot1 = TLanes.MultiplyAdd(c1, xi, dot1);
                dot2 = TLanes.MultiplyAdd(c2, xi, dot2);
                dot3 = TLanes.MultiplyAdd(c3, xi, dot3);
            }

            TLanes.Store(c0, a0 + i);
            TLanes.Store(c1, a1 + i);
            TLanes.Store(c2, a2 + i);
            TLanes.Store(c3, a3 + i);
            TLanes.Store(sum, y + i);
        }

        y[j] += TLanes.Sum(dot0);
        y[j + 1] += TLanes.Sum(dot1);
        y[j + 2] += TLanes.Sum(dot2);
        y[j + 3] += TLanes.Sum(dot3);
    }
}
