using System.Buffers;
using System.Globalization;
using System.Text;

namespace FactorCov.Cli;

/// <summary>Writes UTF-8 CSV with round-trip digits, straight into a buffer. Call <see cref="Flush"/> last.</summary>
internal sealed class CsvWriter(Stream stream)
{
    private const int LongestNumber = 32;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n\t;|");

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _length;

    /// <summary>Writes a whole table to a file if there is one, and else to standard output.</summary>
    public static void Write(OutputFile? file, Terminal terminal, Action<CsvWriter> write)
    {
        if (file is null)
        {
            WriteTo(terminal.Output);
        }
        else
        {
            file.Write(WriteTo);
        }

        void WriteTo(Stream destination)
        {
            CsvWriter csv = new(destination);
            write(csv);
            csv.Flush();
        }
    }

    public void WriteHeader(string first, params IEnumerable<string> others)
    {
        WriteText(first);
        foreach (string name in others)
        {
            Put(',');
            WriteText(name);
        }

        Put('\n');
    }

    public void WriteRow(string name, params ReadOnlySpan<double> values)
    {
        WriteText(name);
        foreach (double value in values)
        {
            Put(',');
            WriteNumber(double.IsFinite(value)
                ? value
                : throw new InvalidOperationException($"The row of '{name}' has a value that is not finite."));
        }

        Put('\n');
    }

    public void WriteRow(string name, string other, double value)
    {
        WriteText(name);
        Put(',');
        WriteRow(other, value);
    }

    public void Flush()
    {
        stream.Write(_buffer, 0, _length);
        _length = 0;
    }

    private void WriteNumber(double value)
    {
        // Most of a residual matrix is zero, and this also keeps "-0" out.
        if (value == 0)
        {
            Put('0');
            return;
        }

        Reserve(LongestNumber);
        value.TryFormat(_buffer.AsSpan(_length), out int written, provider: CultureInfo.InvariantCulture);
        _length += written;
    }

    private void WriteText(string text)
    {
        // A reader that detects the separator must not find another one bare, nor take the row for a comment.
        string cell = SpreadsheetText.Escape(text);
        if (cell.AsSpan().ContainsAny(NeedQuotes) || cell is [' ' or '#', ..] or [.., ' '])
        {
            cell = $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        foreach (Rune rune in cell.EnumerateRunes())
        {
            Reserve(rune.Utf8SequenceLength);
            _length += rune.EncodeToUtf8(_buffer.AsSpan(_length));
        }
    }

    private void Put(char ascii)
    {
        Reserve(1);
        _buffer[_length++] = (byte)ascii;
    }

    private void Reserve(int bytes)
    {
        if (_length + bytes > _buffer.Length)
        {
            Flush();
        }
    }
}
