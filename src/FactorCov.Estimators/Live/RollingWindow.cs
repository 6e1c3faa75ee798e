using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The latest days of returns and factors, with each series contiguous. Days are written into slack at the end, and the
/// window slides back to the start only when that runs out.
/// </summary>
internal sealed class RollingWindow
{
    private readonly string[] _assets;
    private readonly string[] _factors;
    private readonly int _length;
    private readonly Matrix _series = new();
    private readonly DateTime[] _dates;
    private int _end;
    private bool _dated;

    public RollingWindow(string[] assets, string[] factors, int length)
    {
        (_assets, _factors, _length) = (assets, factors, length);
        _dates = new DateTime[length + (length / 4) + 8];
        _series.Resize(_dates.Length, assets.Length + factors.Length);
    }

    public int Days { get; private set; }

    public Sample Sample => new Sample(
        _series.View.ColumnRange(0, _assets.Length),
        _assets,
        _series.View.ColumnRange(_assets.Length, _factors.Length),
        _factors,
        _dated ? _dates : []).Slice(_end - Days, Days);

    public void Push(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date)
    {
        CheckDay(returns, factors, date);
        MatrixSpan series = _series.Span;
        if (_end == _dates.Length)
        {
            for (int column = 0; column < series.Columns; column++)
            {
                series.Column(column)[(_end - Days)..].CopyTo(series.Column(column));
            }

            _dates.AsSpan(_end - Days).CopyTo(_dates);
            _end = Days;
        }

        for (int column = 0; column < series.Columns; column++)
        {
            series[_end, column] = column < returns.Length ? returns[column] : factors[column - returns.Length];
        }

        (_dates[_end++], _dated, Days) = (date ?? default, date is not null, Math.Min(_length, Days + 1));
    }

    /// <summary>A bad day would fail every refit until it left the window, so it is refused at the door.</summary>
    private void CheckDay(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date)
    {
        Check.Length(returns, _assets.Length);
        Check.Length(factors, _factors.Length);
        if (returns.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int asset)
        {
            throw Check.NotFinite(returns[asset], _assets[asset], nameof(returns));
        }

        for (int k = 0; k < factors.Length; k++)
        {
            if (!double.IsFinite(factors[k]))
            {
                throw Check.NotFinite(factors[k], _factors[k], nameof(factors));
            }
        }

        if (Days > 0 && _dated != date.HasValue)
        {
            throw new ArgumentException("Either every day has a date, or none has.", nameof(date));
        }

        if (Days > 0 && date <= _dates[_end - 1])
        {
            throw new ArgumentException(
                $"Dates must increase, but {Panel.Describe(date.Value)} follows {Panel.Describe(_dates[_end - 1])}.",
                nameof(date));
        }
    }
}
