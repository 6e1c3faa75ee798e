namespace FactorCov.Native;

internal enum StringList
{
    Assets,
    Factors,
    Warnings,
    WarningKinds,
    WarningSubjects,
    ExposureNames,
}

/// <summary><see cref="AssetStatus"/>, and the word for none.</summary>
internal enum AssetState
{
    Trading,
    Halted,
    Cash,
    Guess,
}

internal struct CLibraryInfo : IGrowing
{
    public long VectorBits, OpenHandles, HeapBytes, AllocatedBytes, Collections, PausedNanoseconds;

    public static int FirstSize => 48;
}
