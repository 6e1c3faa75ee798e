using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A copy of the days that one fit may see, for the assets that can be bought at its end: those with a return on the
/// last day that are not constant. Estimators get nothing else, so nothing later can reach them.
/// </summary>
internal sealed class BacktestWindow(Panel returns, Panel? factors, int days, WorkerTeam team)
{
    private readonly Matrix _returns = new();
    private readonly List<int> _columns = [];
    private string[] _names = [];
    private SampleSpectrum? _spectrum;
    private int _firstDay;

    public Sample Sample
    {
        get
        {
            Sample all = Sample.Of(returns, factors).Slice(_firstDay, days);
            return new Sample(_returns.View, _names, all.Factors, all.FactorNames, all.Dates);
        }
    }

    /// <summary>Each asset's column in the whole data.</summary>
    public IReadOnlyList<int> Columns => _columns;

    /// <summary>The one decomposition that all the rivals based on the sample covariance share.</summary>
    public SampleSpectrum Spectrum => _spectrum ??= new SampleSpectrum(_returns.View, _columns, team);

    public void MoveTo(int firstDay)
    {
        (_firstDay, _spectrum) = (firstDay, null);
        _columns.Clear();
        _returns.Resize(days, returns.Count);
        for (int column = 0; column < returns.Count; column++)
        {
            ReadOnlySpan<double> series = returns.Series(column).Slice(firstDay, days);
            if (!double.IsNaN(series[^1]) && !RoundingLimits.IsConstant(series))
            {
                series.CopyTo(_returns.Span.Column(_columns.Count));
                _columns.Add(column);
            }
        }

        _returns.Resize(days, _columns.Count);
        _names = [.. _columns.Select(column => returns.Names[column])];
    }
}
