using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>OpenBLAS as a user would call it: on whole matrices, with its own threads.</summary>
internal static unsafe partial class Blas
{
    private const string Library = "libopenblas.so.0";
    private const int ColumnMajor = 102, NoTranspose = 111, Transpose = 112, Lower = 122, NonUnit = 131;

    static Blas()
    {
        SetThreads(Setting.Threads);
        Console.WriteLine($"// Rival: {DenseBackend.OpenBlas()}");
    }

    /// <summary>The lower triangle of X' X.</summary>
    public static void Syrk(MatrixView x, MatrixSpan result) =>
        Syrk(ColumnMajor, Lower, Transpose, x.Columns, x.Rows, 1, x.Data, x.Stride, 0, result.Data, result.Stride);

    public static void Symv(MatrixView matrix, ReadOnlySpan<double> x, Span<double> result) =>
        Symv(ColumnMajor, Lower, matrix.Rows, 1, matrix.Data, matrix.Stride, x, 1, 0, result, 1);

    /// <summary>x = inv(L L') x.</summary>
    public static void TwoTrsv(MatrixView lower, Span<double> x)
    {
        Trsv(ColumnMajor, Lower, NoTranspose, NonUnit, lower.Rows, lower.Data, lower.Stride, x, 1);
        Trsv(ColumnMajor, Lower, Transpose, NonUnit, lower.Rows, lower.Data, lower.Stride, x, 1);
    }

    public static void Potrf(MatrixSpan matrix)
    {
        Potrf("L"u8, matrix.Rows, matrix.Data, matrix.Stride, out int info, 1);
        Guard.That(info == 0);
    }

    [LibraryImport(Library, EntryPoint = "openblas_set_num_threads")]
    private static partial void SetThreads(int threads);

    [LibraryImport(Library, EntryPoint = "cblas_dsyrk")]
    private static partial void Syrk(
        int layout,
        int triangle,
        int transpose,
        int n,
        int k,
        double alpha,
        ReadOnlySpan<double> a,
        int lda,
        double beta,
        Span<double> c,
        int ldc);

    [LibraryImport(Library, EntryPoint = "cblas_dsymv")]
    private static partial void Symv(
        int layout,
        int triangle,
        int n,
        double alpha,
        ReadOnlySpan<double> a,
        int lda,
        ReadOnlySpan<double> x,
        int incx,
        double beta,
        Span<double> y,
        int incy);

    [LibraryImport(Library, EntryPoint = "cblas_dtrsv")]
    private static partial void Trsv(
        int layout,
        int triangle,
        int transpose,
        int unit,
        int n,
        ReadOnlySpan<double> a,
        int lda,
        Span<double> x,
        int incx);

    [LibraryImport(Library, EntryPoint = "dpotrf_")]
    private static partial void Potrf(
        ReadOnlySpan<byte> triangle, in int n, Span<double> a, in int lda, out int info, nint length);
}
