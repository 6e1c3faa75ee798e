using System.Text;
using nietras.SeparatedValues;

namespace FactorCov.Data;

/// <summary>The rows of a CSV or TSV file, streamed with no string for a cell.</summary>
internal sealed class TextRows : RowReader
{
    private readonly StreamReader _text;
    private readonly SepReader _reader;
    private long _row;
    private long _nextRow = 1;
    private int _count;

    private TextRows(string name, StreamReader text, char separator, CancellationToken cancellation)
        : base(name, cancellation)
    {
        _text = text;
        Separator = separator;
        try
        {
            _reader = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }
                .From(text);
        }
        catch (NotSupportedException error)
        {
            text.Dispose();
            throw RowTooLong(error);
        }
    }

    public override long Row => _row;

    public override int Count => _count;

    public override char? Separator { get; }

    public static Sheet Sheet(string name, string title, Func<Stream> open, ReadContext context) => new(title, () =>
    {
        Encoding encoding;
        using (Stream stream = open())
        {
            encoding = TextEncoding.Choose(stream, name, context);
        }

        return new TextRows(name, Decode(), Sniff(name, Decode()), context.Cancellation);

        StreamReader Decode() => new(open(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 15);
    });

    public override void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    protected override bool Advance()
    {
        try
        {
            if (!_reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException error)
        {
            throw RowTooLong(error);
        }

        // Without a header, Sep's LineNumberFrom is one too high on the first row.
        SepReader.Row row = _reader.Current;
        (_row, _nextRow) = (_nextRow, row.LineNumberToExcl);
        _count = _row == 1 && Separators.Declared(row.Span) is not null ? 0 : row.ColCount;
        if (row.Span.ContainsAny('\n', '\r'))
        {
            CheckQuotes(row);
        }

        return true;
    }

    protected override ReadOnlySpan<char> Text(int column)
    {
        // U+001A is the end-of-file mark that some old exports still append.
        ReadOnlySpan<char> text = _reader.Current[column].Span.TrimEnd('\u001A').Trim();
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

    private static char Sniff(string name, StreamReader text)
    {
        using (text)
        {
            // A wide header alone can fill the first block, so read on until there are rows to judge by.
            const int EnoughLines = 20, MostCharacters = 1 << 23;
            char[] block = new char[1 << 14];
            StringBuilder start = new();
            for (int lines = 0, read = 1; read > 0 && lines < EnoughLines && start.Length < MostCharacters;)
            {
                Span<char> filled = block.AsSpan(0, read = text.ReadBlock(block));
                if (filled.Contains('\0'))
                {
                    throw new DataFileException(
                        $"{name}: this is not a table. Give CSV, TSV, xlsx or Parquet, plain or in gzip or zip.");
                }

                lines += Math.Max(filled.Count('\n'), filled.Count('\r'));
                start.Append(filled);
            }

            return Separators.Detect(start.ToString());
        }
    }

    // A stray quote would otherwise swallow the rows up to the next one without a trace.
    private void CheckQuotes(SepReader.Row row)
    {
        for (int column = 0; column < row.ColCount; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span;
            if (cell.ContainsAny('\n', '\r') && cell.Trim() is not ['"', .., '"'])
            {
                throw Error(Invariant($"cell {column + 1} opens a quote that it does not close. Remove or close it."));
            }
        }
    }

    private DataFileException RowTooLong(Exception error) => new(
        $"{Wording.Place(Name, _nextRow)}: the row exceeds the limit of 16 million characters. "
        + "Look for a quote that is never closed.",
        error);
}
