using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A copy of the days that one fit may see, for the assets that can be held at its end. Estimators get nothing else, so
/// nothing later can reach them.
/// </summary>
internal sealed class BacktestWindow(BacktestPlan plan, WorkerTeam team)
{
    private const int LongestHoliday = 5;

    private readonly Matrix _returns = new();
    private readonly List<int> _columns = [];
    private string[] _names = [];
    private SampleSpectrum? _spectrum;
    private Signals? _signals;

    /// <summary>The first day after the window.</summary>
    public int End { get; private set; }

    public Sample Sample
    {
        get
        {
            Sample all = Sample.Of(plan.Returns, plan.Factors).Slice(End - Days, Days);
            return new Sample(_returns.View, _names, all.Factors, all.FactorNames, all.Dates);
        }
    }

    /// <summary>Each asset's column in the whole data.</summary>
    public IReadOnlyList<int> Columns => _columns;

    /// <summary>The one decomposition that all the rivals based on the sample covariance share.</summary>
    public SampleSpectrum Spectrum => _spectrum ??= new SampleSpectrum(_returns.View, _columns, team);

    public Signals Signals =>
        _signals ??= new Signals(plan.Returns.Slice(End - Days, Days), _columns, plan.Options.PeriodsPerYear);

    private int Days => plan.Options.Window;

    private IEnumerable<int> AllColumns => Enumerable.Range(0, plan.Returns.Count);

    /// <summary>
    /// Takes the assets that can be bought: those with a history, and a return on the last day. If that was a holiday
    /// for most of them, the last day on which it was not serves too.
    /// </summary>
    public void MoveTo(int end)
    {
        End = end;
        _columns.Clear();
        int[] open = [.. Enumerable.Range(1, Math.Min(Days, LongestHoliday)).Select(CountOpen)];
        int back = 1 + Array.FindIndex(open, count => 2 * count >= open.Max());
        Add(column => Series(column)[^back..].ContainsAnyExcept(double.NaN));
    }

    /// <summary>Adds the owned assets whose market was shut on that day. Returns whether there are any.</summary>
    public bool AddOwned(double[] weights) =>
        Add(column => weights[column] != 0 && double.IsNaN(Series(column)[^1]) && !_columns.Contains(column));

    /// <summary>Gives up one column until the next move.</summary>
    public void Drop(int column)
    {
        _columns.Remove(column);
        CopyFrom(0);
    }

    /// <summary>The names of the assets that were not taken.</summary>
    public HashSet<string> LeftOut() => [.. plan.Returns.Names.Except(_names)];

    private bool Add(Func<int, bool> isWanted)
    {
        int before = _columns.Count;
        _columns.AddRange([.. AllColumns.Where(column => isWanted(column) && HasHistory(Series(column)))]);
        CopyFrom(before);
        return _columns.Count > before;
    }

    private void CopyFrom(int first)
    {
        MatrixSpan returns = _returns.Resize(Days, _columns.Count);
        for (int asset = first; asset < _columns.Count; asset++)
        {
            Series(_columns[asset]).CopyTo(returns.Column(asset));
        }

        (_names, _spectrum, _signals) = ([.. _columns.Select(column => plan.Returns.Names[column])], null, null);
    }

    private int CountOpen(int back) => AllColumns.Count(column => !double.IsNaN(Series(column)[^back]));

    private ReadOnlySpan<double> Series(int column) => plan.Returns.Series(column).Slice(End - Days, Days);

    // A forecast would cover an asset however short its history, so the minimum is held here.
    private bool HasHistory(ReadOnlySpan<double> series) =>
        Days - Presence.CountGaps(series) >= Math.Min(Days, plan.MinimumHistory) && !RoundingLimits.IsConstant(series);
}
