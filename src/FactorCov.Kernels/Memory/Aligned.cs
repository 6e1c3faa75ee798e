namespace FactorCov.Kernels;

/// <summary>Sizes and offsets in whole cache lines, so that no vector load straddles two.</summary>
internal static unsafe class Aligned
{
    public const int LineBytes = 64;
    public const int LineDoubles = LineBytes / sizeof(double);

    /// <summary>The bytes that <paramref name="count"/> items take.</summary>
    public static long SizeOf<T>(long count)
        where T : unmanaged => ((count * sizeof(T)) + LineBytes - 1) & -LineBytes;

    /// <summary>The smallest stride at which every column of doubles starts on a cache line.</summary>
    public static int Stride(int rows) => (rows + LineDoubles - 1) & -LineDoubles;

    public static int BytesToLine(void* address) => (int)(-(nint)address & (LineBytes - 1));

    /// <summary>
    /// Sizes that depend on the data drift from one use to the next, and spare room keeps that from allocating.
    /// Small sizes drift the most. Pages that are never written cost address space only.
    /// </summary>
    public static long WithSpare(long bytes) => bytes + bytes switch
    {
        < 256 << 10 => Math.Max(4 << 10, 3 * bytes),
        < 64 << 20 => Math.Max(1 << 20, bytes),
        _ => bytes / 4,
    };
}
