using System.Text;

namespace FactorCov.Data;

/// <summary>Chooses how to decode a text file.</summary>
internal static class TextEncoding
{
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding for a file without a byte-order mark; <see cref="StreamReader"/> obeys a mark.</summary>
    public static Encoding Choose(Stream stream, string name, ReadContext context)
    {
        Span<byte> start = stackalloc byte[256];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];

        // Digits and separators are ASCII, so UTF-16 shows as a zero in every other byte.
        if (start.Count((byte)0) > start.Length / 4)
        {
            return start.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        if (context.Format.Encoding is { } chosen)
        {
            return Named(chosen, name);
        }

        string warning = $"{name}: the text is not UTF-8 and was read as Windows-1252. "
            + "If names look wrong, give --encoding.";
        return Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new LegacyFallback(() =>
        {
            if (!context.Warnings.Contains(warning))
            {
                context.Warnings.Add(warning);
            }
        }));
    }

    private static Encoding Named(string encoding, string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new DataFileException(
                $"{name}: --encoding {Wording.Quote(encoding)} is unknown. Give a name such as windows-1250.", error);
        }
    }

    // Decoding the stray bytes where they stand saves a pass over the file to validate it.
    private sealed class LegacyFallback(Action report) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBuffer(report);
    }

    private sealed class LegacyBuffer(Action report) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            report();
            (_text, _next) = (Windows1252.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            bool moved = _next > 0;
            _next -= moved ? 1 : 0;
            return moved;
        }
    }
}
