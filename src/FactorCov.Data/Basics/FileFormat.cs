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
