using System.Buffers;
using System.Text;

namespace FactorCov.Data;

/// <summary>The rows of a text file, streamed. A row is split and decoded only as far as it is asked for.</summary>
internal sealed class TextRows(string name, TextBlocks blocks, Encoding utf8, char separator, ReadContext context)
    : RowReader(name, context.Cancellation)
{
    // Up to here, it is cheaper to decode a row at once than cell by cell.
    private const int ShortRow = 512;

    private int _index = -1;
    private TextLine _line;
    private int _count;
    private bool _decoded;
    private char[] _characters = new char[ShortRow];

    // Where the first cells start in the row. Each ends one byte before the next.
    private int[] _starts = new int[16];
    private int _split;

    public override long Row => _line.Row;

    public override int Count => _count;

    public override char? Separator => separator;

    public override int Width
    {
        get
        {
            ReadOnlySpan<byte> filled = Bytes.TrimEnd((byte)separator);
            return _split < _count && filled is [.., > (byte)'"' and < 0x7F]
                ? _count - (Bytes.Length - filled.Length)
                : base.Width;
        }
    }

    private ReadOnlySpan<byte> Bytes => blocks.Current.Bytes.AsSpan(_line.Start, _line.End - _line.Start);

    public static Sheet Sheet(string name, string title, Func<Stream> open, ReadContext context)
    {
        TextEncoding? encoding = null;
        char? separator = null;
        return new Sheet(title, () =>
        {
            encoding ??= TextEncoding.Choose(open, name, context);
            separator ??= Separators.Sniff(name, Cutter());
            TextBlocks blocks = new(Cutter(), separator.Value, context.Threads);
            return new TextRows(name, blocks, encoding.Utf8, separator.Value, context);
        });

        TextCutter Cutter() => new(encoding!.ToUtf8(open()), name);
    }

    public override bool TryGetPlain(int column, DecimalMark mark, out double value)
    {
        value = 0;
        if (column >= _count)
        {
            return false;
        }

        (int start, int length) = Locate(column);
        start += _line.Start;
        return PlainNumber.Read(blocks.Current.Bytes, start, PlainNumber.Point(mark, separator), out value)
            == start + length;
    }

    public override PlainRow GetPlain(RowParser parser) => separator == ' ' ? default : blocks.Numbers(_index, parser);

    public override void Dispose() => blocks.Dispose();

    protected override bool Advance()
    {
        for (_index++; _index >= blocks.Current.Lines.Count; _index = 0)
        {
            (_line, _count) = (new TextLine(0, 0, _line.Row, false), 0);
            if (!blocks.MoveNext())
            {
                return false;
            }
        }

        _line = blocks.Current.Lines[_index];
        ReadOnlySpan<byte> bytes = Bytes;
        if (_characters.Length < bytes.Length)
        {
            _characters = GC.AllocateUninitializedArray<char>(bytes.Length + (bytes.Length / 4));
        }

        _decoded = bytes.Length <= ShortRow && Ascii.ToUtf16(bytes, _characters, out _) == OperationStatus.Done;
        _split = 0;
        _count = _line.Row == 1 && Separators.Declared(bytes) is not null ? 0
            : separator == ' ' ? SplitAtSpaces(bytes)
            : CountCells(bytes);
        if (_line.HasQuotes && bytes.ContainsAny((byte)'\n', (byte)'\r'))
        {
            CheckQuotes();
        }

        return true;
    }

    protected override ReadOnlySpan<char> Text(int column)
    {
        ReadOnlySpan<char> text = Trimmed(column);
        if (text is not [_, .., '"'])
        {
            return text;
        }

        // Exports write ="0042" to keep a spreadsheet from dropping the zeros.
        text = text is ['=', '"', _, ..] ? text[1..] : text;
        if (text[0] != '"')
        {
            return text;
        }

        text = text[1..^1].Trim();
        return text.Contains('"') ? text.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : text;
    }

    private ReadOnlySpan<char> Trimmed(int column)
    {
        // No cell has more characters than bytes, so each is decoded into its own part of the buffer.
        (int start, int length) = Locate(column);
        Span<char> text = _characters.AsSpan(start, length);
        if (!_decoded && Ascii.ToUtf16(Bytes.Slice(start, length), text, out _) != OperationStatus.Done)
        {
            text = text[..utf8.GetChars(Bytes.Slice(start, length), text)];
        }

        // U+001A is the end-of-file mark that some old exports still append.
        return text is [> ' ' and < '\u007F', .., > ' ' and < '\u007F'] ? text : text.TrimEnd('\u001A').Trim();
    }

    private (int Start, int Length) Locate(int column)
    {
        while (_split <= column)
        {
            AddCell(TextLine.EndOfCell(Bytes, _starts[_split], separator));
        }

        return (_starts[column], _starts[column + 1] - 1 - _starts[column]);
    }

    private void AddCell(int end)
    {
        if (++_split == _starts.Length)
        {
            Array.Resize(ref _starts, 2 * _split);
        }

        _starts[_split] = end + 1;
    }

    private int CountCells(ReadOnlySpan<byte> bytes)
    {
        int count = 1;
        while (_line.HasQuotes && bytes.IndexOf((byte)'"') is >= 0 and int opening)
        {
            count += bytes[..opening].Count((byte)separator);
            bytes = bytes[(opening + 1)..];
            bytes = bytes.IndexOf((byte)'"') is >= 0 and int closing ? bytes[(closing + 1)..] : default;
        }

        return count + bytes.Count((byte)separator);
    }

    // A run of spaces is one separator, and the space between a date and its time is none.
    private int SplitAtSpaces(ReadOnlySpan<byte> bytes)
    {
        for (int at = 0; bytes[at..].IndexOfAnyExcept((byte)' ') is >= 0 and int spaces;)
        {
            int start = at + spaces;
            at = TextLine.EndOfCell(bytes, start, ' ');
            bool isTime = bytes[start..at] is [>= (byte)'0' and <= (byte)'2', _, (byte)':', _, _, ..];
            _split -= isTime && spaces == 1 && _split > 0 && char.IsAsciiDigit((char)bytes[start - 2]) ? 1 : 0;
            AddCell(at);
        }

        return _split;
    }

    // A stray quote would otherwise swallow the rows up to the next one without a trace.
    private void CheckQuotes()
    {
        for (int column = 0; column < _count; column++)
        {
            (int start, int length) = Locate(column);
            if (Bytes.Slice(start, length).ContainsAny((byte)'\n', (byte)'\r') && Trimmed(column) is not ['"', .., '"'])
            {
                throw Error(Invariant($"cell {column + 1} opens a quote that it does not close. Remove or close it."));
            }
        }
    }
}
