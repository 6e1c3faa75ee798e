using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Named series over the same days, oldest day first: returns or factors. NaN marks a missing value.</summary>
public sealed class Panel
{
    private readonly ReadOnlyMemory<double> _values;
    private readonly NameList _names;
    private readonly DateTime[] _dates;

    /// <summary>
    /// Wraps values without copying them. A caller may write new values into the same memory between fits, but not
    /// during one.
    /// </summary>
    /// <param name="values">Series after series: the value of series i on day t is at <c>i * days + t</c>.</param>
    /// <param name="names">One distinct name for each series.</param>
    /// <param name="dates">Strictly increasing dates, one for each day, or null for an undated panel.</param>
    /// <exception cref="ArgumentException">
    /// The shapes disagree, a name repeats, or the dates do not increase.
    /// </exception>
    public Panel(ReadOnlyMemory<double> values, IEnumerable<string> names, IEnumerable<DateTime>? dates = null)
    {
        _values = values;
        _names = CheckNames(names);
        if (values.Length % _names.Count != 0)
        {
            throw new ArgumentException(
                Invariant($"{values.Length} values do not make {_names.Count} series of equal length."),
                nameof(values));
        }

        Days = Stride = values.Length / _names.Count;
        _dates = dates is null ? [] : CheckDates([.. dates], Days);
        Dates = Array.AsReadOnly(_dates);
    }

    private Panel(Panel whole, int firstDay, int days)
    {
        _values = whole._values[firstDay..];
        _names = whole._names;
        _dates = whole._dates.Length == 0 ? [] : whole._dates[firstDay..(firstDay + days)];
        Days = days;
        Stride = whole.Stride;
        Omissions = whole.Omissions;
        Dates = Array.AsReadOnly(_dates);
    }

    /// <summary>The number of days, or of whatever period one row stands for.</summary>
    public int Days { get; }

    /// <summary>The number of series.</summary>
    public int Count => _names.Count;

    /// <summary>The name of each series.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>The date of each day; empty for an undated panel.</summary>
    public IReadOnlyList<DateTime> Dates { get; }

    /// <summary>What looked wrong in the files that it was read from. A model fitted to it keeps these.</summary>
    internal string[] SourceWarnings { get; set; } = [];

    /// <summary>What reading it from files took out of the returns, or null.</summary>
    internal Omissions? Omissions { get; set; }

    internal MatrixView Values => new(_values.Span, Days, Count, Stride);

    internal ReadOnlySpan<string> NameSpan => _names.Span;

    internal ReadOnlySpan<DateTime> DateSpan => _dates;

    private int Stride { get; }

    /// <summary>The value of one series on one day.</summary>
    public double this[int day, int series] => Series(series)[day];

    /// <summary>Copies a table with one row for each day and one column for each series.</summary>
    /// <param name="rows">The values, days x series.</param>
    /// <param name="names">One distinct name for each column, or null to number them from "0".</param>
    /// <param name="dates">Strictly increasing dates, one for each row, or null for an undated panel.</param>
    public static Panel FromRows(double[,] rows, IEnumerable<string>? names = null, IEnumerable<DateTime>? dates = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int days = rows.GetLength(0), count = rows.GetLength(1);
        string[] labels = [.. names ?? Enumerable.Range(0, count).Select(i => Invariant($"{i}"))];
        if (labels.Length != count)
        {
            throw new ArgumentException(
                Invariant($"There are {labels.Length} names for {count} columns."), nameof(names));
        }

        double[] values = new double[rows.Length];
        for (int day = 0; day < days; day++)
        {
            for (int series = 0; series < count; series++)
            {
                values[(series * days) + day] = rows[day, series];
            }
        }

        return new Panel(values, labels, dates);
    }

    /// <summary>One series, oldest day first. Does not allocate.</summary>
    public ReadOnlySpan<double> Series(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        return _values.Span.Slice(index * Stride, Days);
    }

    /// <summary>Every series' value on one day. This allocates; <see cref="CopyRowTo"/> does not.</summary>
    public double[] Row(int day)
    {
        double[] row = new double[Count];
        CopyRowTo(day, row);
        return row;
    }

    /// <summary>Writes every series' value on one day.</summary>
    public void CopyRowTo(int day, Span<double> destination)
    {
        ReadOnlySpan<double> values = _values.Span[Check.Index(day, Days)..];
        if (destination.Length != Count)
        {
            throw new ArgumentException(
                Invariant($"There is room for {destination.Length} values, but a row has {Count}."),
                nameof(destination));
        }

        for (int series = 0; series < destination.Length; series++)
        {
            destination[series] = values[series * Stride];
        }
    }

    /// <summary>A series' index, or -1. Case matters.</summary>
    public int IndexOf(string name) => _names.IndexOf(name);

    /// <summary>The day that has this date, or -1.</summary>
    /// <exception cref="InvalidOperationException">The panel has no dates.</exception>
    public int IndexOfDate(DateTime date) => Math.Max(-1, Search(date));

    /// <summary>The number of days before a date, which is the index of the first day on or after it.</summary>
    /// <exception cref="InvalidOperationException">The panel has no dates.</exception>
    public int DaysBefore(DateTime date) => Search(date) is var day && day < 0 ? ~day : day;

    /// <summary>A copy of some of the series, in the order in which they are named.</summary>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or there is none.</exception>
    public Panel Subset(IEnumerable<string> names)
    {
        NameList chosen = CheckNames(names);
        double[] values = new double[chosen.Count * Days];
        for (int k = 0; k < chosen.Count; k++)
        {
            int series = IndexOf(chosen[k]) is >= 0 and int index
                ? index
                : throw new ArgumentException($"There is no series '{chosen[k]}'.", nameof(names));
            Series(series).CopyTo(values.AsSpan(k * Days));
        }

        return new Panel(values, chosen, _dates.Length == 0 ? null : _dates)
        {
            SourceWarnings = SourceWarnings,
            Omissions = Omissions,
        };
    }

    /// <summary>The same series over a run of days. The values are shared, not copied.</summary>
    public Panel Slice(int firstDay, int days)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstDay);
        ArgumentOutOfRangeException.ThrowIfNegative(days);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(days, Days - firstDay);
        return new Panel(this, firstDay, days);
    }

    /// <summary>Names that are distinct and not blank, of which there must be one at least.</summary>
    internal static NameList CheckNames(IEnumerable<string> names, string parameter = "names") =>
        NameList.Of(names, "series", parameter) is { Count: > 0 } list
            ? list
            : throw new ArgumentException("There must be at least one series.", parameter);

    internal static void CheckOrder(DateTime? earlier, DateTime? later, string parameter)
    {
        if (later <= earlier)
        {
            throw new ArgumentException(
                $"Dates must increase, but {Describe(later.Value)} follows {Describe(earlier.Value)}.", parameter);
        }
    }

    private int Search(DateTime date) => _dates.Length == Days
        ? Array.BinarySearch(_dates, date)
        : throw new InvalidOperationException("The panel has no dates.");

    private static DateTime[] CheckDates(DateTime[] dates, int days)
    {
        if (dates.Length != days)
        {
            throw new ArgumentException(Invariant($"There are {dates.Length} dates for {days} days."), nameof(dates));
        }

        for (int day = 1; day < days; day++)
        {
            CheckOrder(dates[day - 1], dates[day], nameof(dates));
        }

        return dates;
    }

    internal static string Describe(DateTime date) =>
        date.TimeOfDay == TimeSpan.Zero ? Invariant($"{date:yyyy-MM-dd}") : Invariant($"{date:yyyy-MM-dd HH:mm:ss}");
}
