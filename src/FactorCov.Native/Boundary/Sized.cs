using System.Runtime.InteropServices;
using static System.FormattableString;

namespace FactorCov.Native;

/// <summary>
/// A struct that may gain fields at its end. A program that was built with fewer passes a smaller size: it gets the
/// defaults of the fields that it lacks, and nothing is written past its end.
/// </summary>
/// <remarks>None may end in padding, which a later field would take without changing the size.</remarks>
internal interface IGrowing
{
    /// <summary>Its size in the first release that had it. This never changes.</summary>
    static abstract int FirstSize { get; }
}

/// <summary>The caller's room for such a struct.</summary>
internal readonly unsafe ref struct SizedOut<T>
    where T : unmanaged, IGrowing
{
    private readonly Span<byte> _bytes;

    public SizedOut(T* room, nuint size, string name)
    {
        Arguments.One(room, name);
        _bytes = new Span<byte>(room, Sized.Check<T>(size, name));
    }

    public nuint Size => (nuint)_bytes.Length;

    public void Write(in T value) =>
        MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value))[.._bytes.Length].CopyTo(_bytes);
}

internal static unsafe class Sized
{
    /// <summary>Reads one that starts with its own size over the defaults.</summary>
    public static T Read<T>(T* given, T defaults, string name)
        where T : unmanaged, IGrowing
    {
        int size = Check<T>(Arguments.One((nuint*)given, name), name);
        new ReadOnlySpan<byte>(given, size).CopyTo(new Span<byte>(&defaults, size));
        return defaults;
    }

    public static int Check<T>(nuint size, string name)
        where T : unmanaged, IGrowing =>
        size >= (nuint)T.FirstSize && size <= (nuint)sizeof(T) && size % sizeof(long) == 0
            ? (int)size
            : throw new ArgumentException(
                Invariant($"Its size is given as {size}, but is {sizeof(T)} in this library. Give its sizeof, to its ")
                + "_init call if it has one. If you did, the program's header is newer than the library.",
                name);
}
