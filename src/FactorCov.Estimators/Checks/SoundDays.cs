using FactorCov.Kernels;

namespace FactorCov;

/// <summary>A copy of a sample without its broken days, which is fitted as if they had never come.</summary>
internal sealed class SoundDays
{
    private readonly Matrix _series = new();
    private readonly Buffer<DateTime> _dates = new();

    // The day of the whole sample that each day of the copy is.
    private readonly Buffer<int> _days = new();
    private readonly Buffer<BrokenDays.Run> _leftOut = new();

    /// <summary>Makes room, so that the day on which a feed breaks is not the day to allocate.</summary>
    public void Reserve(Sample sample)
    {
        _series.Resize(sample.Days, sample.Factors.Columns + sample.Returns.Columns);
        _dates.Resize(sample.Days);
        _days.Resize(sample.Days);
        _leftOut.Resize(sample.Days);
    }

    /// <summary>Chooses the days to leave out, and tells whether there are any.</summary>
    /// <param name="runs">The broken days.</param>
    /// <param name="otherUnitsToo">Whether to include those in another unit.</param>
    public bool Choose(ReadOnlySpan<BrokenDays.Run> runs, bool otherUnitsToo)
    {
        _leftOut.Resize(0);
        foreach (BrokenDays.Run run in runs)
        {
            if (otherUnitsToo || run.Kind != FitWarningKind.DaysInOtherUnit)
            {
                _leftOut.Extend(1)[0] = run;
            }
        }

        return _leftOut.Length > 0;
    }

    /// <summary>The other days. It is valid until the next call.</summary>
    public Sample Of(Sample whole)
    {
        Span<int> days = _days.Resize(whole.Days);
        int count = 0;
        for (int day = 0, next = 0; day < whole.Days; day++)
        {
            next += next < _leftOut.Length && day == _leftOut[next].End ? 1 : 0;
            if (next == _leftOut.Length || day < _leftOut[next].First)
            {
                days[count++] = day;
            }
        }

        days = _days.Resize(count);
        (int factors, int assets) = (whole.Factors.Columns, whole.Returns.Columns);
        MatrixSpan series = _series.Resize(count, factors + assets);
        for (int k = 0; k < series.Columns; k++)
        {
            Gather(k < factors ? whole.Factors.Column(k) : whole.Returns.Column(k - factors), days, series.Column(k));
        }

        Gather(whole.Dates, days, _dates.Resize(whole.Dates.IsEmpty ? 0 : count));
        MatrixView view = _series.View;
        return new Sample(
            view.ColumnRange(factors, assets),
            whole.AssetNames,
            view.ColumnRange(0, factors),
            whole.FactorNames,
            _dates.Span)
        {
            SourceWarnings = whole.SourceWarnings,
        };
    }

    /// <summary>Counts the days of a fit's warnings in the whole sample again, and names those left out.</summary>
    public void Report(Sample whole, List<FitWarning> warnings)
    {
        for (int k = 0; k < warnings.Count; k++)
        {
            if (warnings[k] is { FirstDay: int first, LastDay: int last })
            {
                warnings[k] = warnings[k] with { FirstDay = _days[first], LastDay = _days[last] };
            }
        }

        foreach (BrokenDays.Run run in _leftOut.Span)
        {
            warnings.Add(run.ToWarning(whole));
        }
    }

    private static void Gather<T>(ReadOnlySpan<T> source, ReadOnlySpan<int> days, Span<T> destination)
    {
        for (int k = 0; k < destination.Length; k++)
        {
            destination[k] = source[days[k]];
        }
    }
}
