using System.Runtime.InteropServices;

namespace FactorCov.Kernels;

/// <summary>
/// The Fortran BLAS and LAPACK interface, called on the caller's memory. Each character argument has a hidden length
/// at the end of the list, which routines compiled from Fortran expect and those written in C ignore.
/// </summary>
internal abstract unsafe class LapackBackend(nint library) : DenseBackend
{
    private readonly delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void> _potrf =
        (delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)Fortran(library, "dpotrf");

    private readonly nint _trsm = Fortran(library, "dtrsm");
    private readonly nint _gemm = Fortran(library, "dgemm");

    internal sealed override Definiteness Cholesky(MatrixSpan matrix, Workspace scratch)
    {
        Guard.That(matrix.Rows == matrix.Columns);
        int order = matrix.Rows, stride = Math.Max(1, matrix.Stride), info = 0;
        byte lower = (byte)'L';
        fixed (double* entries = matrix.Data)
        {
            int threads = EnterSingleThreaded();
            _potrf(&lower, &order, entries, &stride, &info, 1);
            LeaveSingleThreaded(threads);
        }

        // Not every library counts NaN as a failed pivot.
        Guard.That(info >= 0);
        for (int i = 0; i < (info > 0 ? info : order); i++)
        {
            if (i == info - 1 || !(matrix[i, i] > 0))
            {
                return new Definiteness(i);
            }
        }

        return Definiteness.Proven;
    }

    internal sealed override void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch)
    {
        Guard.That(lower.Rows == lower.Columns && lower.Rows == matrix.Columns && !matrix.Overlaps(lower));
        if (matrix.Data.IsEmpty)
        {
            return;
        }

        var trsm = (delegate* unmanaged<
            byte*, byte*, byte*, byte*, int*, int*, double*, double*, int*, double*, int*,
            nint, nint, nint, nint, void>)_trsm;
        int m = matrix.Rows, n = matrix.Columns, lda = lower.Stride, ldb = matrix.Stride;
        double one = 1;
        fixed (byte* rightLowerTransposedNonUnit = "RLTN"u8)
        fixed (double* a = lower.Data, b = matrix.Data)
        {
            byte* flags = rightLowerTransposedNonUnit;
            int threads = EnterSingleThreaded();
            trsm(flags, flags + 1, flags + 2, flags + 3, &m, &n, &one, a, &lda, b, &ldb, 1, 1, 1, 1);
            LeaveSingleThreaded(threads);
        }
    }

    internal sealed override void SubtractGram(MatrixView x, MatrixSpan target, Workspace scratch)
    {
        Guard.That(x.Rows == target.Rows && target.Columns <= x.Rows && !target.Overlaps(x));
        if (x.Data.IsEmpty || target.Data.IsEmpty)
        {
            return;
        }

        var gemm = (delegate* unmanaged<
            byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*,
            nint, nint, void>)_gemm;
        int m = target.Rows, n = target.Columns, k = x.Columns, ldx = x.Stride, ldc = target.Stride;
        double minusOne = -1, one = 1;
        fixed (byte* flags = "NT"u8)
        fixed (double* a = x.Data, c = target.Data)
        {
            int threads = EnterSingleThreaded();
            gemm(flags, flags + 1, &m, &n, &k, &minusOne, a, &ldx, a, &ldx, &one, c, &ldc, 1, 1);
            LeaveSingleThreaded(threads);
        }
    }

    /// <summary>Keeps the library on the calling thread, and returns what is needed to undo that.</summary>
    protected abstract int EnterSingleThreaded();

    protected abstract void LeaveSingleThreaded(int previous);

    /// <summary>Unix builds add an underscore to Fortran names; MKL on Windows does not.</summary>
    protected static nint Fortran(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name + "_", out nint address)
            ? address
            : NativeLibrary.GetExport(library, name);
}
