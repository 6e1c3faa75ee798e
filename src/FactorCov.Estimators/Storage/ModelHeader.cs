using System.Buffers.Binary;
using System.IO.Hashing;

namespace FactorCov;

/// <summary>
/// The first bytes of a model file: what it is, and the sizes of all that follows. See docs/model-format.md.
/// </summary>
internal readonly record struct ModelHeader(
    int Assets, int ObservedFactors, int LatentFactors, int Pairs, long DescriptionBytes)
{
    public const int Version = 1;
    public const int Bytes = 44;
    public const int ChecksumBytes = sizeof(ulong);

    private const int VersionEnd = 12;

    /// <summary>
    /// The line break and the high bit are there to be damaged by any transfer that treats the file as text.
    /// </summary>
    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'F', (byte)'C', (byte)'O', (byte)'V', (byte)'\r', (byte)'\n', 0x1A];

    public int Factors => ObservedFactors + LatentFactors;

    /// <summary>The length of the whole file. No sizes can overflow it.</summary>
    public Int128 FileBytes
    {
        get
        {
            Int128 p = Assets, k = (Int128)ObservedFactors + LatentFactors;
            return Bytes + (Int128)DescriptionBytes + (sizeof(double) * ((2 * p) + (p * k) + (k * k)))
                + (16 * (Int128)Pairs) + ChecksumBytes;
        }
    }

    /// <summary>Reads and checks the header, against its own checksum and the length of the file.</summary>
    /// <exception cref="InvalidDataException">The message completes a sentence about the file.</exception>
    public static ModelHeader Read(Stream file)
    {
        Span<byte> bytes = stackalloc byte[Bytes];
        int read = file.ReadAtLeast(bytes, Bytes, throwOnEndOfStream: false);
        if (!Magic.StartsWith(bytes[..Math.Min(read, Magic.Length)]))
        {
            throw new InvalidDataException("is not a FactorCov model file");
        }

        uint version = read >= VersionEnd ? BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]) : Version;
        if (version > Version)
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"has format version {version}, but this release reads up to version ")
                + FormattableString.Invariant($"{Version}. It is from a newer release, or damaged"));
        }

        if (read < Bytes)
        {
            throw new InvalidDataException("is truncated: it ends inside its header");
        }

        ModelHeader header = new(
            BinaryPrimitives.ReadInt32LittleEndian(bytes[12..]),
            BinaryPrimitives.ReadInt32LittleEndian(bytes[16..]),
            BinaryPrimitives.ReadInt32LittleEndian(bytes[20..]),
            BinaryPrimitives.ReadInt32LittleEndian(bytes[24..]),
            BinaryPrimitives.ReadInt64LittleEndian(bytes[28..]));
        if (BinaryPrimitives.ReadUInt64LittleEndian(bytes[36..]) != XxHash64.HashToUInt64(bytes[..36])
            || version == 0
            || header is not
            {
                Assets: > 0, ObservedFactors: >= 0, LatentFactors: >= 0, Pairs: >= 0, DescriptionBytes: >= 0,
            })
        {
            throw new InvalidDataException("is damaged: its header is not valid");
        }

        return header.FileBytes == file.Length ? header : throw new InvalidDataException(
            FormattableString.Invariant($"is {(header.FileBytes > file.Length ? "truncated" : "damaged")}: ")
            + FormattableString.Invariant($"its header describes {header.FileBytes} bytes, but it has {file.Length}"));
    }

    public void Write(Stream file)
    {
        Span<byte> bytes = stackalloc byte[Bytes];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[8..], Version);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[12..], Assets);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[16..], ObservedFactors);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[20..], LatentFactors);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[24..], Pairs);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[28..], DescriptionBytes);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[36..], XxHash64.HashToUInt64(bytes[..36]));
        file.Write(bytes);
    }

    /// <summary>
    /// The checksum of the first <paramref name="length"/> bytes. It leaves the stream just after them.
    /// </summary>
    public static ulong Checksum(Stream file, long length)
    {
        XxHash64 hash = new();
        Span<byte> block = stackalloc byte[16 << 10];
        for (file.Position = 0; length > 0; length -= block.Length)
        {
            block = block[..(int)Math.Min(block.Length, length)];
            file.ReadExactly(block);
            hash.Append(block);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
