namespace FactorCov.Data;

/// <summary>
/// Hands out a file's blocks in order. Once it knows which numbers are wanted, it reads ahead and has other threads
/// parse them. They only save work: every decision and every error stays with the one reader, in the file's order.
/// </summary>
internal sealed class TextBlocks(TextCutter cutter, char separator, int threads) : IDisposable
{
    // One thread reads and expands for all, and cannot feed more than a few.
    private readonly int _mostAhead = 2 * Math.Min(threads - 1, 6);
    private readonly List<TextBlock> _ahead = [];
    private RowParser? _parser;

    public TextBlock Current { get; private set; } = new();

    public bool MoveNext()
    {
        TextBlock done = Current;
        done.Failure?.Throw();
        done.Assign(null, separator);
        if (!cutter.HasEnded)
        {
            ReadInto(done);
        }

        while (_parser is not null && _ahead.Count <= _mostAhead && !cutter.HasEnded)
        {
            ReadInto(new TextBlock());
        }

        if (_ahead.Count == 0)
        {
            return false;
        }

        Current = _ahead[0];
        _ahead.RemoveAt(0);
        return true;
    }

    /// <summary>The numbers of a row of the current block. Later blocks will be parsed by the same parser.</summary>
    public PlainRow Numbers(int line, RowParser parser)
    {
        Current.Assign(_parser = parser, separator);

        // Rather than wait for the thread that has this block, take one that nobody has.
        for (int later = 0; later < _ahead.Count && !Current.TryParse(); later++)
        {
            _ahead[later].TryParse();
        }

        return Current.Numbers(line);
    }

    public void Dispose()
    {
        _ahead.ForEach(block => block.Assign(null, separator));
        cutter.Dispose();
    }

    private void ReadInto(TextBlock block)
    {
        cutter.Fill(block);
        _ahead.Add(block);
        if (block.Assign(_parser, separator) && _mostAhead > 0)
        {
            ThreadPool.UnsafeQueueUserWorkItem(block, preferLocal: false);
        }
    }
}
