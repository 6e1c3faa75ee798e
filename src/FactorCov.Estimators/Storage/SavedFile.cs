using System.Buffers.Binary;
using System.IO.Hashing;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// What every saved file has: a header, a description, numbers, and a checksum. Nothing is parsed before the checksum
/// matches, and no memory is set aside on the header's word alone. See docs/model-format.md.
/// </summary>
internal static class SavedFile
{
    private const int BlockBytes = 16 << 10;

    public static void Write(
        Stream stream, FileKind kind, int[] counts, Action<FieldWriter> description, Action<FieldWriter> numbers)
    {
        ArgumentNullException.ThrowIfNull(stream);

        // The header holds the description's length, and the stream may not be able to go back for it.
        using FieldWriter rehearsal = new(Stream.Null), file = new(stream);
        description(rehearsal);
        new FileHeader(kind, kind.Version, counts, rehearsal.Bytes).Write(file);
        description(file);
        numbers(file);
        file.WriteChecksum();
        stream.Flush();
    }

    /// <summary>Reads a file, which must hold nothing else.</summary>
    public static T Read<T>(string path, FileKind kind, Func<FieldReader, T> parse)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return Read(file, $"'{path}'", kind, isWhole: true, parse);
    }

    /// <summary>Reads from where a stream stands, and leaves it just after what was saved.</summary>
    public static T Read<T>(Stream stream, FileKind kind, Func<FieldReader, T> parse)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(stream, "The stream", kind, isWhole: false, parse);
    }

    private static T Read<T>(Stream stream, string name, FileKind kind, bool isWhole, Func<FieldReader, T> parse)
    {
        try
        {
            using FieldReader reader = Verify(stream, kind, isWhole);
            T result = parse(reader);
            reader.ReadUInt64();
            return result;
        }
        catch (InvalidDataException problem)
        {
            throw new InvalidDataException($"{name} {problem.Message}.", problem);
        }
        catch (Exception problem) when (problem is ArgumentException or EndOfStreamException or OverflowException)
        {
            throw new InvalidDataException(
                $"{name} is damaged: its contents do not make a saved {kind.Noun}. {problem.Message}", problem);
        }
    }

    private static FieldReader Verify(Stream stream, FileKind kind, bool isWhole)
    {
        byte[] first = new byte[FileHeader.Bytes];
        FileHeader header = FileHeader.Parse(kind, first[..stream.ReadAtLeast(first, first.Length, false)]);
        Int128 expected = header.FileBytes;
        if (!stream.CanSeek)
        {
            stream = Gather(stream, expected - first.Length + (isWhole ? 1 : 0));
        }

        long start = stream.Position, length = first.Length + stream.Length - start;
        if (length < expected || (isWhole && length > expected))
        {
            throw new InvalidDataException(
                Invariant($"is {(length < expected ? "truncated" : "damaged")}: ")
                + Invariant($"its header describes {expected} bytes, but it has {length}"));
        }

        XxHash64 hash = new();
        hash.Append(first);
        Feed(stream, expected - first.Length - sizeof(ulong), hash.Append);
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        stream.ReadExactly(checksum);
        FieldReader.Require(
            BinaryPrimitives.ReadUInt64LittleEndian(checksum) == hash.GetCurrentHashAsUInt64(),
            "its checksum does not match");
        stream.Position = start;
        return new FieldReader(stream, header);
    }

    /// <summary>A copy that can seek. It grows with the bytes that arrive, whatever was promised.</summary>
    private static MemoryStream Gather(Stream stream, Int128 most)
    {
        MemoryStream copy = new();
        Feed(stream, most, copy.Write);
        copy.Position = 0;
        return copy;
    }

    private static void Feed(Stream stream, Int128 most, Action<ReadOnlySpan<byte>> take)
    {
        Span<byte> block = stackalloc byte[BlockBytes];
        while (most > 0 && stream.Read(block[..(int)Int128.Min(most, BlockBytes)]) is > 0 and int read)
        {
            take(block[..read]);
            most -= read;
        }
    }
}
