using System.Text;

namespace FactorCov.Data;

/// <summary>How to decode a text file. Rows are cut and parsed as UTF-8, so other text is turned into that.</summary>
/// <param name="Source">The file's encoding, or null for UTF-8.</param>
/// <param name="Utf8">Decodes a cell. It takes a stray byte for Windows-1252, and says so.</param>
internal sealed record TextEncoding(Encoding? Source, Encoding Utf8)
{
    // Chinese in both scripts, Japanese, Korean, Cyrillic, Central European and Turkish.
    private static readonly int[] CodePages = [54936, 950, 932, 949, 1251, 1250, 1254];

    public static TextEncoding Choose(Func<Stream> open, string name, ReadContext context)
    {
        byte[] start = new byte[1 << 12];
        using (Stream stream = open())
        {
            start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        Encoding? source = Marked(start)
            ?? (context.Format.Encoding is { } chosen ? Named(chosen, name) : Recognised(start, name, context));
        if (source is not null)
        {
            return new TextEncoding(source is UTF8Encoding ? null : source, Encoding.UTF8);
        }

        LegacyFallback fallback = new(() => context.WarnOnce(Guessed(name)));
        return new TextEncoding(null, Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, fallback));
    }

    /// <summary>The warning for a file whose encoding nothing showed.</summary>
    public static string Guessed(string name) =>
        $"{name}: the text is not UTF-8 and was read as Windows-1252. If names look wrong, give FileFormat.Encoding, "
        + "such as gbk, shift_jis or windows-1251.";

    public Stream ToUtf8(Stream stream) =>
        Source is null ? stream : Encoding.CreateTranscodingStream(stream, Source, Encoding.UTF8);

    private static Encoding? Marked(ReadOnlySpan<byte> start) => start[..Math.Min(start.Length, 256)] switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

        // Digits and separators are ASCII, so UTF-16 shows as a zero in every other byte.
        var top when top.Count((byte)0) > top.Length / 4 =>
            top.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode,
        _ => null,
    };

    // The code page in which the header spells more known words than in Windows-1252, if there is one.
    private static Encoding? Recognised(byte[] start, string name, ReadContext context)
    {
        // The last character may be cut short.
        if (!Encoding.UTF8.GetString(start).TrimEnd('\uFFFD').Contains('\uFFFD'))
        {
            return null;
        }

        Encoding best = CodePages.Select(CodePage).MaxBy(KnownWords)!;
        if (KnownWords(best) <= KnownWords(CodePage(1252)))
        {
            return null;
        }

        context.WarnOnce($"{name}: the text is not UTF-8 and was read as {best.WebName}, in which its header makes "
            + "sense. If names look wrong, give FileFormat.Encoding.");
        return best;

        int KnownWords(Encoding encoding) => encoding.GetString(start).Split([',', ';', '\t', '|', '\r', '\n'])
            .Count(cell => !Ascii.IsValid(cell) && !cell.Contains('?') && Vocabulary.RoleOf(cell) != Role.None);
    }

    private static Encoding CodePage(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number)!;

    private static Encoding Named(string encoding, string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new DataFileException(
                $"{name}: FileFormat.Encoding {Wording.Quote(encoding)} is unknown. Give a name such as windows-1250.",
                error);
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
            (_text, _next) = (CodePage(1252).GetString(bytesUnknown), 0);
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
