using System.Runtime.InteropServices;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>MKL's own <c>dpotrf</c> on a whole matrix, with its own threads.</summary>
internal sealed unsafe class MklCholesky(string path)
{
    private readonly nint _potrf = NativeLibrary.GetExport(NativeLibrary.Load(path), "dpotrf_");
    private readonly nint _setThreads = NativeLibrary.GetExport(NativeLibrary.Load(path), "MKL_Set_Num_Threads_Local");

    public void Factor(MatrixSpan matrix)
    {
        int order = matrix.Rows, stride = matrix.Stride, info = 0;
        byte lower = (byte)'L';
        ((delegate* unmanaged<int, int>)_setThreads)(Setting.Threads);
        fixed (double* entries = matrix.Data)
        {
            (
                (delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)_potrf)(&lower,
                &order,
                entries,
                &stride,
                &info,
                1);
        }

        Guard.That(info == 0);
    }
}
