using System.Runtime.ExceptionServices;

namespace FactorCov.Data;

/// <summary>Whole rows of UTF-8, whose numbers any one thread may parse before the reader comes to them.</summary>
internal sealed class TextBlock : IThreadPoolWorkItem
{
    private readonly Lock _parsing = new();
    private PlainRow[] _numbers = [];
    private RowParser? _parser;
    private char _separator;
    private volatile bool _parsed;

    /// <summary>The rows, the start of the next block's first, and padding.</summary>
    public byte[] Bytes { get; set; } = [];

    public List<TextLine> Lines { get; } = [];

    /// <summary>What stopped the reading after these rows. It is thrown only when the reader gets there.</summary>
    public ExceptionDispatchInfo? Failure { get; set; }

    /// <summary>
    /// Says what to parse. Null calls the work off, and waits for it, so that the bytes can be reused.
    /// </summary>
    /// <returns>Whether the parser differs from the last one.</returns>
    public bool Assign(RowParser? parser, char separator)
    {
        if (ReferenceEquals(parser, _parser))
        {
            return false;
        }

        lock (_parsing)
        {
            (_parser, _separator, _parsed) = (parser, separator, false);
        }

        return true;
    }

    /// <summary>Parses the block unless another thread is doing so, and says whether it is parsed.</summary>
    public bool TryParse()
    {
        if (!_parsed && _parsing.TryEnter())
        {
            try
            {
                Parse();
            }
            finally
            {
                _parsing.Exit();
            }
        }

        return _parsed;
    }

    public PlainRow Numbers(int line)
    {
        if (!_parsed)
        {
            lock (_parsing)
            {
                Parse();
            }
        }

        return _numbers[line];
    }

    void IThreadPoolWorkItem.Execute()
    {
        try
        {
            TryParse();
        }
        catch (OutOfMemoryException)
        {
            // Here it would end the process. The block stays unparsed, so the reader tries, and its caller is told.
        }
    }

    private void Parse()
    {
        if (_parsed || _parser is null)
        {
            return;
        }

        _numbers = new PlainRow[Lines.Count];
        for (int line = 0; line < _numbers.Length; line++)
        {
            _numbers[line] = _parser.Parse(Bytes, Lines[line].Start, Lines[line].End, _separator);
        }

        _parsed = true;
    }
}
