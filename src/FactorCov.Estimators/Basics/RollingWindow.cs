using System.Runtime.InteropServices;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// The latest days of factors and returns, with each series contiguous. Days are written into slack at the end, and the
/// window slides back to the start only when that runs out. A call that throws changes nothing.
/// </summary>
internal sealed class RollingWindow
{
    private readonly NameList _factors;
    private readonly Matrix _series = new();
    private readonly DateTime[] _dates;
    private readonly Buffer<double> _day = new();
    private readonly Buffer<bool> _named = new();
    private readonly List<Past> _pasts = [];
    private volatile NameList _assets = new();
    private int _end;
    private bool _dated;

    public RollingWindow(IEnumerable<string> assets, IEnumerable<string> factors, int window)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(window, 2);
        (_factors, Length) = (NameList.Of(factors, "factor", nameof(factors)), window);
        _dates = new DateTime[window + (window / 4) + 8];
        SetAssets(Panel.CheckNames(assets, nameof(assets)));
        _pasts.AddRange(new Past[_assets.Count]);
    }

    /// <summary>Replaced, never changed, so any thread may read it.</summary>
    public IReadOnlyList<string> Assets => _assets;

    public IReadOnlyList<string> Factors => _factors;

    /// <summary>What is known of each asset from before the window.</summary>
    public Span<Past> Pasts => CollectionsMarshal.AsSpan(_pasts);

    public int Length { get; }

    public int Days { get; private set; }

    public DateTime? LastDate => Days > 0 && _dated ? _dates[_end - 1] : null;

    public Sample Sample => new Sample(
        _series.View.ColumnRange(_factors.Count, _assets.Count),
        _assets.Span,
        _series.View.ColumnRange(0, _factors.Count),
        _factors.Span,
        _dated ? _dates : []).Slice(_end - Days, Days);

    public void Push(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date)
    {
        CheckDay(returns, factors);
        if (Days > 0 && _dated != date.HasValue)
        {
            throw new ArgumentException("Either every day has a date, or none has.", nameof(date));
        }

        Panel.CheckOrder(LastDate, date, nameof(date));
        if (_end == _dates.Length)
        {
            SlideBack();
        }

        for (int asset = 0; Days == Length && asset < _pasts.Count; asset++)
        {
            Pasts[asset] = Pasts[asset].With(_series.View[_end - Days, _factors.Count + asset]);
        }

        Write(_end, returns, factors);
        (_dates[_end++], _dated, Days) = (date ?? default, date is not null, Math.Min(Length, Days + 1));
    }

    public void Replace(int daysAgo, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        CheckDay(returns, factors);
        Write(RowOf(daysAgo), returns, factors);
    }

    public void Correct(int daysAgo, string asset, double value)
    {
        int column = _factors.Count + IndexOf(asset);
        MatrixSpan series = _series.Span;
        series[RowOf(daysAgo), column] =
            double.IsInfinity(value) ? throw Check.NotFinite(value, asset, nameof(value)) : value;
    }

    public void WithdrawLastDay() => (_end, Days) = Days > 0
        ? (_end - 1, Days - 1)
        : throw new InvalidOperationException("There is no day to withdraw.");

    public int DaysAgo(DateTime date)
    {
        ReadOnlySpan<DateTime> dates = Sample.Dates;
        return dates.BinarySearch(date) is >= 0 and int day ? Days - 1 - day : throw new ArgumentException(
            $"The window has no day {Panel.Describe(date)}: "
            + (dates.IsEmpty
                ? "it has no dates."
                : $"it runs from {Panel.Describe(dates[0])} to {Panel.Describe(dates[^1])}."),
            nameof(date));
    }

    /// <summary>Named returns in the order of the assets, with NaN for the rest. Valid until the next call.</summary>
    public ReadOnlySpan<double> Arrange(IReadOnlyList<string> assets, ReadOnlySpan<double> returns)
    {
        ArgumentNullException.ThrowIfNull(assets);
        if (returns.Length != assets.Count)
        {
            throw new ArgumentException(
                Invariant($"There are {returns.Length} returns for {assets.Count} names."), nameof(returns));
        }

        _day.Span.Fill(double.NaN);
        _named.Span.Clear();
        for (int k = 0; k < returns.Length; k++)
        {
            int index = IndexOf(assets[k]);
            (_day[index], _named[index]) = _named[index]
                ? throw new ArgumentException($"'{assets[k]}' has two returns.", nameof(assets))
                : (returns[k], true);
        }

        return _day.Span;
    }

    public void Add(string asset, ReadOnlySpan<double> history)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(asset);
        if (_assets.IndexOf(asset) >= 0)
        {
            throw new ArgumentException($"The estimator has '{asset}' already.", nameof(asset));
        }

        Past past = new(IsListing: true, LargestMove: null);
        foreach (double earlier in history[..Math.Max(0, history.Length - Days)])
        {
            past = past.With(earlier);
        }

        history = history[Math.Max(0, history.Length - Days)..];
        if (FirstInfinite(history) is >= 0 and int day)
        {
            throw Check.NotFinite(history[day], asset, nameof(history));
        }

        SetAssets(Panel.CheckNames(_assets.Append(asset)));
        Span<double> series = _series.Span.Column(_series.Columns - 1);
        _pasts.Add(past);
        series.Fill(double.NaN);
        history.CopyTo(series[(_end - history.Length)..]);
    }

    public void Retire(string asset)
    {
        int index = IndexOf(asset);
        if (_assets.Count == 1)
        {
            throw new ArgumentException($"'{asset}' is the only asset. Add another first.", nameof(asset));
        }

        MatrixSpan series = _series.Span;
        for (int column = _factors.Count + index + 1; column < series.Columns; column++)
        {
            series.Column(column).CopyTo(series.Column(column - 1));
        }

        SetAssets(Panel.CheckNames(_assets.Where(other => other != asset)));
        _pasts.RemoveAt(index);
    }

    public int IndexOf(string asset) => _assets.IndexOf(asset) is >= 0 and int index
        ? index
        : throw new ArgumentException(
            $"The estimator has no asset '{asset}'. It was never added, or is retired.", nameof(asset));

    private static int FirstInfinite(ReadOnlySpan<double> returns) =>
        returns.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);

    private int RowOf(int daysAgo) => _end - 1 - Check.Index(daysAgo, Days);

    private void SetAssets(NameList assets)
    {
        _series.Resize(_dates.Length, _factors.Count + assets.Count);
        _day.Resize(assets.Count);
        _named.Resize(assets.Count);
        _assets = assets;
    }

    private void SlideBack()
    {
        MatrixSpan series = _series.Span;
        for (int column = 0; column < series.Columns; column++)
        {
            series.Column(column)[(_end - Days)..].CopyTo(series.Column(column));
        }

        _dates.AsSpan(_end - Days).CopyTo(_dates);
        _end = Days;
    }

    private void Write(int row, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        MatrixSpan series = _series.Span;
        for (int column = 0; column < series.Columns; column++)
        {
            series[row, column] = column < factors.Length ? factors[column] : returns[column - factors.Length];
        }
    }

    /// <summary>A bad day would fail every refit until it left the window, so it is refused at the door.</summary>
    private void CheckDay(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        Check.Length(returns, _assets.Count);
        Check.Length(factors, _factors.Count);
        if (FirstInfinite(returns) is >= 0 and int asset)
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
    }

    /// <summary>
    /// What tells a listing, or cash, from an asset that has been suspended for longer than the window.
    /// </summary>
    /// <param name="IsListing">Whether it was added after the start.</param>
    /// <param name="LargestMove">The size of its largest return that has left the window, or null if none has.</param>
    public readonly record struct Past(bool IsListing, double? LargestMove)
    {
        public Past With(double value) =>
            double.IsFinite(value) ? this with { LargestMove = Math.Max(LargestMove ?? 0, Math.Abs(value)) } : this;
    }
}
