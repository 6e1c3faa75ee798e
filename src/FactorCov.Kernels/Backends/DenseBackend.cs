namespace FactorCov.Kernels;

/// <summary>
/// The library that does the dense blocks of a Cholesky factorisation. Instances are safe to share between threads.
/// </summary>
/// <remarks>
/// FactorCov spreads the blocks over its own threads and makes each call on one, so a native library never adds
/// threads to the count that the caller gave. MKL under TBB, and OpenMP builds of OpenBLAS on Windows, may.
/// </remarks>
public abstract class DenseBackend
{
    private static readonly Lazy<DenseBackend> Best = new(FindBest);

    internal DenseBackend()
    {
    }

    /// <summary>FactorCov's own SIMD code. It needs nothing installed.</summary>
    public static DenseBackend Managed { get; } = new ManagedBackend();

    /// <summary>
    /// MKL if it is found, else OpenBLAS, else <see cref="Managed"/>. Looked up once. A library that lacks a part, or
    /// that cannot be kept from adding threads, is passed over.
    /// </summary>
    public static DenseBackend Auto => Best.Value;

    /// <summary>The short name: <c>mkl</c>, <c>openblas</c>, <c>managed</c> or <c>mathnet</c>.</summary>
    public abstract string Name { get; }

    internal virtual bool StaysOnCallingThread => true;

    /// <summary>Loads Intel oneMKL, with its 32-bit integer interface.</summary>
    /// <param name="path">The library file, or null to look for <c>mkl_rt</c>.</param>
    /// <exception cref="DllNotFoundException">It cannot be loaded. The message says what was tried.</exception>
    public static DenseBackend Mkl(string? path = null) => NativeLoader.Load(path, MklBackend.Vendor);

    /// <summary>Loads OpenBLAS, with its 32-bit integer interface.</summary>
    /// <param name="path">The library file, or null to look for it.</param>
    /// <exception cref="DllNotFoundException">It cannot be loaded. The message says what was tried.</exception>
    public static DenseBackend OpenBlas(string? path = null) => NativeLoader.Load(path, OpenBlasBackend.Vendor);

    /// <summary>Loads a library file, and tells from its exports whether it is MKL or OpenBLAS.</summary>
    /// <exception cref="DllNotFoundException">It cannot be loaded, or is neither.</exception>
    public static DenseBackend Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return NativeLoader.Load(path, MklBackend.Vendor, OpenBlasBackend.Vendor);
    }

    /// <summary>The name, and the version that the library reports.</summary>
    public override string ToString() => Name;

    /// <summary>Replaces the lower triangle by L, where matrix = L L'. The upper triangle is scratch.</summary>
    internal abstract Definiteness Cholesky(MatrixSpan matrix, Workspace scratch);

    /// <summary>matrix = matrix * inv(lower'). The upper triangle of <paramref name="lower"/> is not read.</summary>
    internal abstract void DivideByTranspose(MatrixSpan matrix, MatrixView lower, Workspace scratch);

    /// <summary>
    /// Subtracts the leading columns of X X' from <paramref name="target"/>, on and below its diagonal. The entries
    /// above it are scratch.
    /// </summary>
    internal abstract void SubtractGram(MatrixView x, MatrixSpan target, Workspace scratch);

    private static DenseBackend FindBest() =>
        NativeLoader.FindBest(MklBackend.Vendor, OpenBlasBackend.Vendor) ?? Managed;
}
