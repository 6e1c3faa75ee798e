using FactorCov;

namespace PreTradeCheck;

/// <summary>Stands in for a desk's data feed: a simulated market, in which assets can list, halt and leave.</summary>
internal sealed class Exchange(int assets, int days)
{
    private const int SectorCount = 12;

    private readonly SimulatedMarket _market = SimulatedMarket.Sectors(assets, days);
    private readonly double[] _returns = new double[assets];
    private readonly double[] _factors = new double[3];
    private readonly List<string> _trading = [];
    private readonly List<int> _columns = [];

    public IReadOnlyList<string> Symbols => _market.Returns.Names;

    public IReadOnlyList<string> FactorNames => _market.Factors.Names;

    public int Today { get; private set; } = -1;

    public DateTime Date => new DateTime(2024, 1, 1).AddDays((7 * (Today / 5)) + (Today % 5));

    /// <summary>The assets that have a return today.</summary>
    public IReadOnlyList<string> Trading => _trading;

    public Span<double> Returns => _returns.AsSpan(0, _trading.Count);

    public ReadOnlySpan<double> Factors => _factors;

    public Exposures SectorsOf(IReadOnlyList<string> symbols) => new Exposures(symbols)
        .WithLabels("sector", symbols.Select(symbol => $"{(char)('A' + (ColumnOf(symbol) % SectorCount))}"));

    public void Open(string symbol)
    {
        _trading.Add(symbol);
        _columns.Add(ColumnOf(symbol));
    }

    public void Halt(string symbol)
    {
        _trading.Remove(symbol);
        _columns.Remove(ColumnOf(symbol));
    }

    public void NextDay()
    {
        _market.Factors.CopyRowTo(++Today, _factors);
        for (int k = 0; k < _columns.Count; k++)
        {
            _returns[k] = _market.Returns[Today, _columns[k]];
        }
    }

    private int ColumnOf(string symbol) => _market.Returns.IndexOf(symbol);
}
