using System.Runtime.ExceptionServices;

namespace FactorCov.Data;

/// <summary>Cuts a stream of UTF-8 into blocks of whole rows. A line end between quotes does not end a row.</summary>
internal sealed class TextCutter(Stream text, string name) : IDisposable
{
    // Small at first, for those who only look at the top; then a few rows of a large table, which stay in the cache.
    private const int FirstBytes = 1 << 15, UsualBytes = 1 << 19, LongestRow = 1 << 24;

    private ReadOnlyMemory<byte> _rest;
    private int _size = FirstBytes;
    private long _row = 1;

    public bool HasEnded { get; private set; }

    /// <summary>
    /// Fills a block with the next rows. The block before it must still hold its bytes, or be this one.
    /// </summary>
    public void Fill(TextBlock block)
    {
        block.Lines.Clear();
        try
        {
            while (block.Lines.Count == 0 && !HasEnded)
            {
                Cut(block, Load(block));
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException or DataFileException)
        {
            (block.Failure, HasEnded) = (ExceptionDispatchInfo.Capture(error), true);
        }
    }

    public void Dispose() => text.Dispose();

    private int Load(TextBlock block)
    {
        if (_rest.Length >= LongestRow)
        {
            throw new DataFileException($"{Wording.Place(name, _row)}: the row exceeds the limit of 16 million "
                + "characters. Look for a quote that is never closed.");
        }

        int size = Math.Max(_size, Math.Min(2 * _rest.Length, LongestRow));
        _size = Math.Max(size, Math.Min(2 * size, UsualBytes));
        if (block.Bytes.Length < size + PlainNumber.Padding)
        {
            block.Bytes = GC.AllocateUninitializedArray<byte>(size + PlainNumber.Padding);
        }

        _rest.CopyTo(block.Bytes);
        Span<byte> free = block.Bytes.AsSpan(_rest.Length..size);
        int length = _rest.Length + text.ReadAtLeast(free, free.Length, throwOnEndOfStream: false);
        block.Bytes.AsSpan(length, PlainNumber.Padding).Clear();
        HasEnded = length < size;
        return length;
    }

    private void Cut(TextBlock block, int length)
    {
        ReadOnlySpan<byte> bytes = block.Bytes.AsSpan(0, length);
        int start = _row == 1 && bytes.StartsWith("\uFEFF"u8) ? 3 : 0;
        while (start < length)
        {
            int end = FindEnd(bytes, start, out bool hasQuotes, out int breaks);

            // The last byte may be the first half of a Windows line end.
            if (end >= length - 1 && !HasEnded)
            {
                break;
            }

            block.Lines.Add(new TextLine(start, end, _row, hasQuotes));
            _row += 1 + breaks;
            start = Math.Min(length, end + (bytes[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1));
        }

        _rest = block.Bytes.AsMemory(start..length);
    }

    private static int FindEnd(ReadOnlySpan<byte> bytes, int at, out bool hasQuotes, out int breaks)
    {
        (hasQuotes, breaks) = (false, 0);
        for (bool quoted = false; bytes[at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)'"') is >= 0 and int next; at++)
        {
            at += next;
            if (bytes[at] == '"')
            {
                (hasQuotes, quoted) = (true, !quoted);
            }
            else if (!quoted)
            {
                return at;
            }
            else if (bytes[at] == '\r' || bytes[at - 1] != '\r')
            {
                breaks++;
            }
        }

        return bytes.Length;
    }
}
