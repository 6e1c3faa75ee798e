using System.Buffers.Binary;
using System.IO.Compression;

namespace FactorCov.Data;

/// <summary>Expands gzip data. The framework alone reads a download that was cut short as if it were whole.</summary>
internal static class Gzip
{
    public static Stream Open(Stream packed, string name, long limit)
    {
        Span<byte> trailer = stackalloc byte[4];
        packed.Seek(-Math.Min(trailer.Length, packed.Length), SeekOrigin.End);
        packed.ReadAtLeast(trailer, trailer.Length, throwOnEndOfStream: false);
        packed.Position = 0;

        // A whole file ends with the size of its last member. A cut one ends with noise, nearly always far larger.
        uint declared = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        return new LimitedStream(new GZipStream(packed, CompressionMode.Decompress), name, limit)
        {
            AtEnd = expanded =>
            {
                if (declared > expanded)
                {
                    throw new InvalidDataException("the gzip data ends early");
                }
            },
        };
    }
}
