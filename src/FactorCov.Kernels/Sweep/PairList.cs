namespace FactorCov.Kernels;

/// <summary>The pairs that a sweep kept, with first &lt; second, sorted by first and then by second.</summary>
internal sealed class PairList
{
    private readonly Buffer<Pair> _arrivals = new();
    private readonly Buffer<int> _firsts = new();
    private readonly Buffer<int> _seconds = new();
    private readonly Buffer<double> _products = new();
    private readonly Buffer<double> _spreads = new();
    private volatile bool _overflowed;

    /// <summary>A sweep that finds more pairs than this gives up.</summary>
    public int Limit { get; set; } = 1 << 27;

    /// <summary>Whether the last sweep gave up. The list is then empty.</summary>
    public bool Overflowed => _overflowed;

    public int Count => _firsts.Length;

    public ReadOnlySpan<int> Firsts => _firsts.Span;

    public ReadOnlySpan<int> Seconds => _seconds.Span;

    public Span<double> Products => _products.Span;

    public Span<double> Spreads => _spreads.Span;

    public long Bytes => _arrivals.Bytes + _firsts.Bytes + _seconds.Bytes + _products.Bytes + _spreads.Bytes;

    public void Begin()
    {
        _arrivals.Resize(0);
        _overflowed = false;
    }

    /// <summary>Safe on any thread. Pairs that share their first must arrive in order of their second.</summary>
    public void Add(ReadOnlySpan<Pair> pairs)
    {
        lock (_arrivals)
        {
            _overflowed |= pairs.Length > Limit - _arrivals.Length;
            if (!_overflowed)
            {
                pairs.CopyTo(_arrivals.Extend(pairs.Length));
            }
        }
    }

    /// <summary>A stable counting sort, which erases every trace of how the threads interleaved.</summary>
    public void Finish(int seriesCount, Workspace scratch)
    {
        _arrivals.FinishExtending();
        ReadOnlySpan<Pair> arrivals = _overflowed ? [] : _arrivals.Span;
        using Workspace.Frame frame = scratch.Enter();
        Span<int> next = scratch.Take(seriesCount + 1, 0);
        foreach (ref readonly Pair pair in arrivals)
        {
            next[pair.First + 1]++;
        }

        Counting.Accumulate(next);
        Span<int> firsts = _firsts.Resize(arrivals.Length), seconds = _seconds.Resize(arrivals.Length);
        Span<double> products = _products.Resize(arrivals.Length), spreads = _spreads.Resize(arrivals.Length);
        foreach (ref readonly Pair pair in arrivals)
        {
            int slot = next[pair.First]++;
            (firsts[slot], seconds[slot], products[slot], spreads[slot]) = pair;
        }
    }

    /// <summary>Gives the series new numbers, which must ascend.</summary>
    public void Renumber(ReadOnlySpan<int> numbers)
    {
        Span<int> firsts = _firsts.Span, seconds = _seconds.Span;
        for (int pair = 0; pair < firsts.Length; pair++)
        {
            (firsts[pair], seconds[pair]) = (numbers[firsts[pair]], numbers[seconds[pair]]);
        }
    }

    public readonly record struct Pair(int First, int Second, double Product, double Spread);
}
