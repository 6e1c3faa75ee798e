using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>The data of one fit, days by series, borrowed from panels or from a rolling window.</summary>
internal readonly ref struct Sample(
    MatrixView returns,
    ReadOnlySpan<string> assetNames,
    MatrixView factors,
    ReadOnlySpan<string> factorNames,
    ReadOnlySpan<DateTime> dates)
{
    public MatrixView Returns { get; } = returns;

    public ReadOnlySpan<string> AssetNames { get; } = assetNames;

    public MatrixView Factors { get; } = factors;

    public ReadOnlySpan<string> FactorNames { get; } = factorNames;

    /// <summary>Empty if the data has no dates.</summary>
    public ReadOnlySpan<DateTime> Dates { get; } = dates;

    /// <inheritdoc cref="Panel.SourceWarnings"/>
    public ReadOnlySpan<string> SourceWarnings { get; init; }

    public int Days => Returns.Rows;

    public static Sample Of(Panel returns, Panel? factors)
    {
        ArgumentNullException.ThrowIfNull(returns);
        ReadOnlySpan<DateTime> dates = factors is null ? returns.DateSpan : SharedDates(returns, factors);
        MatrixView values = factors is null ? new MatrixView([], returns.Days, 0) : factors.Values;
        return new Sample(returns.Values, returns.NameSpan, values, factors is null ? [] : factors.NameSpan, dates)
        {
            SourceWarnings = returns.SourceWarnings,
        };
    }

    private static ReadOnlySpan<DateTime> SharedDates(Panel returns, Panel factors)
    {
        if (factors.Days != returns.Days)
        {
            throw new ArgumentException(
                Invariant($"The returns have {returns.Days} days, but the factors have {factors.Days}."));
        }

        int shared = returns.DateSpan.CommonPrefixLength(factors.DateSpan);
        if (shared < Math.Min(returns.DateSpan.Length, factors.DateSpan.Length))
        {
            throw new ArgumentException(
                $"The returns have {Panel.Describe(returns.Dates[shared])} where the factors have "
                + $"{Panel.Describe(factors.Dates[shared])}. Join them by date first.");
        }

        return returns.DateSpan.IsEmpty ? factors.DateSpan : returns.DateSpan;
    }

    /// <summary>The same series over a run of days.</summary>
    public Sample Slice(int firstDay, int days) => new(
        Returns.Block(firstDay, 0, days, Returns.Columns),
        AssetNames,
        Factors.Block(firstDay, 0, days, Factors.Columns),
        FactorNames,
        Dates.IsEmpty ? [] : Dates.Slice(firstDay, days));

    /// <summary>A warning about some days of one asset, or with none, of the whole feed.</summary>
    public FitWarning Warning(
        FitWarningKind kind, string? asset, string? other, double value, int firstDay, int lastDay) =>
        new(kind, asset, other, value)
        {
            FirstDay = firstDay,
            LastDay = lastDay,
            FirstDate = Dates.IsEmpty ? null : Dates[firstDay],
            LastDate = Dates.IsEmpty ? null : Dates[lastDay],
        };

    public ArgumentException InfiniteReturn(int column, int day) =>
        new(
            $"Asset '{AssetNames[column]}' has an infinite return on {Describe(day)}. Correct it, "
            + "or mark it as missing with NaN.");

    /// <summary>A day as messages name it.</summary>
    public string Describe(int day) =>
        Dates.IsEmpty ? Invariant($"day {day} (counting from 0)") : Panel.Describe(Dates[day]);
}
