namespace FactorCov.Data;

/// <summary>
/// Settles what a file leaves open. Each setting applies only to a file that does not show the answer itself, so one
/// value serves files of different origins.
/// </summary>
public sealed record FileFormat
{
    /// <summary>How to read a date such as 01/02/2024 (<c>--date-order</c>).</summary>
    public DateOrder DateOrder { get; init; }

    /// <summary>How to read a number such as 1,234 (<c>--decimal-mark</c>).</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>
    /// The encoding of text without a byte-order mark, such as "shift_jis" (<c>--encoding</c>). Null reads UTF-8, and
    /// whatever is not UTF-8 in the code page that its header shows, or else as Windows-1252.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>
    /// Where daily data that is stamped in UTC has its midnights, such as "Asia/Tokyo" or "+09:00"
    /// (<c>--time-zone</c>). Null keeps the dates of UTC.
    /// </summary>
    public string? TimeZone { get; init; }

    /// <summary>
    /// The column to read in a file of weights that has several (<c>--weight-column</c>). Null prefers a weight to a
    /// market value, and either to a number of shares.
    /// </summary>
    public string? WeightColumn { get; init; }

    /// <summary>
    /// The column of assets' names in a file that has a row for each (<c>--name-column</c>). Null goes by
    /// <see cref="Assets"/>, and then by the header.
    /// </summary>
    public string? NameColumn { get; init; }

    /// <summary>The title of the sheet or table to read, where such a file has several (<c>--table</c>).</summary>
    public string? Table { get; init; }

    /// <summary>
    /// Columns to read as if they were not there (<c>--ignore-columns</c>). This overrules a guess that one holds a
    /// side, a currency, a multiplier, an account or an adjustment.
    /// </summary>
    public IReadOnlyCollection<string>? IgnoreColumns { get; init; }

    /// <summary>Which way round exchange rates are quoted (<c>--rate-quote</c>).</summary>
    public RateQuote RateQuote { get; init; }

    /// <summary>
    /// The names to expect, such as a model's assets. They show which column holds the names, and tell an asset from a
    /// row of cash or a total.
    /// </summary>
    public IReadOnlyCollection<string>? Assets { get; init; }
}

/// <summary>Which way round an exchange rate is quoted, where its column's name does not say.</summary>
public enum RateQuote
{
    /// <summary>
    /// A file of rates is <see cref="InBase"/>, and is refused if its sizes deny that. A book must show which it is.
    /// </summary>
    Auto,

    /// <summary>What one unit costs in the base: 0.007 for yen in dollars.</summary>
    InBase,

    /// <summary>How many units one of the base buys: 140 for yen in dollars.</summary>
    PerBase,
}

/// <summary>Which of day and month comes first in a date that ends with the year.</summary>
public enum DateOrder
{
    /// <summary>Take it from the file, and refuse a file that could be read both ways.</summary>
    Auto,

    /// <summary>01/02/2024 is 1 February.</summary>
    DayFirst,

    /// <summary>01/02/2024 is 2 January.</summary>
    MonthFirst,
}

/// <summary>The character before a number's fraction.</summary>
public enum DecimalMark
{
    /// <summary>Take it from the file, and refuse a file that could be read both ways.</summary>
    Auto,

    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}
