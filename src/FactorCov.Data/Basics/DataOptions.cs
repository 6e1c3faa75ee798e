namespace FactorCov.Data;

/// <summary>
/// Which files to load and how. Give exactly one of <see cref="ReturnsPath"/> and <see cref="PricesPath"/>. A path is
/// a file, a folder with one file for each series, or "-" for standard input.
/// </summary>
public sealed record DataOptions
{
    /// <summary>The assets' simple returns (<c>--returns</c>).</summary>
    public string? ReturnsPath { get; init; }

    /// <summary>The assets' prices (<c>--prices</c>).</summary>
    public string? PricesPath { get; init; }

    /// <summary>The factors' returns, and the risk-free rate in a column named RF (<c>--factors</c>).</summary>
    public string? FactorsPath { get; init; }

    /// <summary>
    /// Rows of <c>asset,currency</c>: what each asset is priced in (<c>--currencies</c>). The returns are then in
    /// <see cref="BaseCurrency"/>, and each currency of <see cref="RatesPath"/> becomes an asset of that name.
    /// </summary>
    public string? CurrenciesPath { get; init; }

    /// <summary>
    /// Dates down and currencies across: what one unit costs in the base, unless <see cref="FileFormat.RateQuote"/> or
    /// a name such as USDJPY says otherwise (<c>--rates</c>).
    /// </summary>
    public string? RatesPath { get; init; }

    /// <summary>
    /// Opening prices, laid out and adjusted like those of <see cref="PricesPath"/> (<c>--opens</c>). They give
    /// <see cref="MarketData.Opens"/>.
    /// </summary>
    public string? OpensPath { get; init; }

    /// <summary>The currency in which risk is measured, such as USD (<c>--base</c>).</summary>
    public string? BaseCurrency { get; init; }

    /// <summary>The first date of a return to keep (<c>--from</c>).</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last date of a return to keep (<c>--to</c>).</summary>
    public DateOnly? To { get; init; }

    /// <summary>The unit of the returns file (<c>--returns-unit</c>).</summary>
    public ReturnUnit ReturnsUnit { get; init; }

    /// <summary>The unit of the factor file (<c>--factors-unit</c>).</summary>
    public ReturnUnit FactorsUnit { get; init; }

    /// <summary>What a blank between an asset's prices means (<c>--blank-prices</c>).</summary>
    public BlankPrices BlankPrices { get; init; }

    /// <summary>The days of the week on which a market of daily data trades (<c>--week</c>).</summary>
    public TradingWeek Week { get; init; }

    /// <summary>The column of prices or returns, where an asset has several (<c>--column</c>).</summary>
    public string? ValueColumn { get; init; }

    /// <summary>The column that names the asset in a long table (<c>--asset-column</c>).</summary>
    public string? AssetColumn { get; init; }

    /// <summary>The column of dates in the returns or prices (<c>--date-column</c>).</summary>
    public string? DateColumn { get; init; }

    /// <summary>
    /// The stacked table, sheet or zip entry with the returns or prices: its number from 1, or a part of its title
    /// (<c>--section</c>). Null takes the first.
    /// </summary>
    public string? Section { get; init; }

    /// <summary>As <see cref="Section"/>, for the factor file (<c>--factors-section</c>).</summary>
    public string? FactorsSection { get; init; }

    /// <summary>Replaces the count that is inferred from the dates (<c>--periods-per-year</c>).</summary>
    public double? PeriodsPerYear { get; init; }

    /// <summary>The threads that may parse (<c>--threads</c>). Null takes all. No result depends on it.</summary>
    public int? Threads { get; init; }

    /// <summary>What to assume where dates, numbers or text could be read two ways.</summary>
    public FileFormat Format { get; init; } = new();

    internal bool Keeps(DateTime date) => !(DateOnly.FromDateTime(date) < From || DateOnly.FromDateTime(date) > To);

    internal void Check()
    {
        Require(
            ReturnsPath is null != PricesPath is null,
            "Give exactly one of DataOptions.ReturnsPath and DataOptions.PricesPath.");
        Require(
            CurrenciesPath is null == RatesPath is null && RatesPath is null == BaseCurrency is null,
            "DataOptions.CurrenciesPath, DataOptions.RatesPath and DataOptions.BaseCurrency go together.");
        Require(
            OpensPath is null || (PricesPath is not null && RatesPath is null),
            "DataOptions.OpensPath goes with DataOptions.PricesPath, and not with DataOptions.RatesPath.");
        string?[] paths = [FactorsPath, ReturnsPath ?? PricesPath, CurrenciesPath, RatesPath, OpensPath];
        Require(paths.Count(path => path == "-") < 2, "Only one file can come from standard input.");
        Require(
            !(From > To), Invariant($"DataOptions.From {From:yyyy-MM-dd} is after DataOptions.To {To:yyyy-MM-dd}."));
        Require(
            PricesPath is null || ReturnsUnit != ReturnUnit.Percent,
            "Prices have no unit: DataOptions.ReturnsUnit percent goes with DataOptions.ReturnsPath.");
        Require(
            PeriodsPerYear is null or (> 0 and < double.PositiveInfinity),
            "DataOptions.PeriodsPerYear must be a positive number.");
        Require(
            PricesPath is not null || BlankPrices == BlankPrices.Auto,
            "DataOptions.BlankPrices goes with DataOptions.PricesPath.");
        Require(Enum.IsDefined(ReturnsUnit) && Enum.IsDefined(FactorsUnit), "A unit is auto, decimal or percent.");
        Require(Enum.IsDefined(BlankPrices), "DataOptions.BlankPrices is auto, holiday or missing.");
        Require(Enum.IsDefined(Week), "DataOptions.Week is not one of the known weeks.");
        Require(Threads is null or > 0, "DataOptions.Threads must be 1 or more.");
        Require(Format is not null, "Format must not be null.");
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }
}

/// <summary>How a file writes a return of one percent.</summary>
public enum ReturnUnit
{
    /// <summary>Judge by the size of the values, and say which was assumed.</summary>
    Auto,

    /// <summary>As 0.01.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "The trade's own word.")]
    Decimal,

    /// <summary>As 1.</summary>
    Percent,
}

/// <summary>What a blank means, between prices of one asset that are at most two weeks apart.</summary>
public enum BlankPrices
{
    /// <summary>A holiday if the file shows that its assets keep different calendars, and otherwise missing.</summary>
    Auto,

    /// <summary>The market was closed. That day has no return, and the next runs from the last price.</summary>
    Holiday,

    /// <summary>The price is not known. Neither that day nor the next has a return.</summary>
    Missing,
}

/// <summary>The days on which a market trades. What moves on the others counts on the next trading day.</summary>
public enum TradingWeek
{
    /// <summary>The week of most of the assets, or that of the factors if there are any.</summary>
    Auto,

    /// <summary>Saturday and Sunday are the weekend.</summary>
    MondayToFriday,

    /// <summary>Only Sunday is.</summary>
    MondayToSaturday,

    /// <summary>Friday and Saturday are.</summary>
    SundayToThursday,

    /// <summary>There is no weekend.</summary>
    EveryDay,
}
