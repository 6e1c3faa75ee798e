namespace FactorCov.Kernels;

/// <summary>
/// Reproducible noise for iterations to start from, so that no structure in a matrix can hide from them.
/// </summary>
internal static class StartingVector
{
    /// <summary>Entries have either sign and a size from 1 to 2, so none is nearly absent.</summary>
    public static void Fill(Span<double> vector, int seed)
    {
        const ulong SignAndFraction = 0x800F_FFFF_FFFF_FFFF, ExponentOfOne = 0x3FF0_0000_0000_0000;
        for (int i = 0; i < vector.Length; i++)
        {
            ulong bits = RandomStream.Mix(((ulong)seed << 32) | (uint)i);
            vector[i] = BitConverter.UInt64BitsToDouble((bits & SignAndFraction) | ExponentOfOne);
        }
    }
}
