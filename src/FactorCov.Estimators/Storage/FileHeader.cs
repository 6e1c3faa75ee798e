using System.Buffers.Binary;
using System.IO.Hashing;
using static System.FormattableString;

namespace FactorCov;

/// <summary>The first bytes of a saved file: what it is, and the sizes of all that follows.</summary>
internal sealed record FileHeader(FileKind Kind, int Version, int[] Counts, long DescriptionBytes)
{
    public const int Bytes = 44;

    private const int VersionAt = 8, CountsAt = 12, DescriptionBytesAt = 28, ChecksumAt = 36;

    /// <summary>The length of the whole file, with the checksum at its end.</summary>
    public Int128 FileBytes =>
        Kind.NumberBytes([.. Counts.Select(count => (Int128)count)]) + DescriptionBytes + Bytes + sizeof(ulong);

    /// <summary>Checks a header against its own checksum.</summary>
    /// <param name="kind">What the file should be.</param>
    /// <param name="bytes">As much of the header as the file has.</param>
    /// <exception cref="InvalidDataException">The message completes a sentence about the file.</exception>
    public static FileHeader Parse(FileKind kind, byte[] bytes)
    {
        if (!kind.Magic.StartsWith(bytes.AsSpan(0, Math.Min(bytes.Length, VersionAt))))
        {
            FileKind? other = Array.Find(FileKind.All, other => bytes.StartsWith(other.Magic));
            throw new InvalidDataException(
                $"is not a FactorCov {kind.Noun} file{(other is null ? "" : $": it holds a saved {other.Noun}")}");
        }

        uint version = bytes.Length >= CountsAt ? (uint)Integer(VersionAt) : 0;
        if (version > kind.Version)
        {
            throw new InvalidDataException(
                Invariant($"has format version {version}, but this release reads up to version {kind.Version}. ")
                + "It is from a newer release, or damaged");
        }

        if (bytes.Length < Bytes)
        {
            throw new InvalidDataException("is truncated: it ends inside its header");
        }

        FileHeader header = new(
            kind,
            (int)version,
            [.. Enumerable.Range(0, 4).Select(count => Integer(CountsAt + (sizeof(int) * count)))],
            BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(DescriptionBytesAt)));
        bool isSealed = BinaryPrimitives.ReadUInt64LittleEndian(bytes.AsSpan(ChecksumAt))
            == XxHash64.HashToUInt64(bytes.AsSpan(..ChecksumAt));
        return isSealed && version > 0 && header.Counts.Min() >= 0 && header.DescriptionBytes >= 0
            ? header
            : throw new InvalidDataException("is damaged: its header is not valid");

        int Integer(int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));
    }

    public void Write(FieldWriter file)
    {
        file.Write(Kind.Magic);
        file.Write(Version);
        Array.ForEach(Counts, file.Write);
        file.Write(DescriptionBytes);
        file.WriteChecksum();
    }
}
