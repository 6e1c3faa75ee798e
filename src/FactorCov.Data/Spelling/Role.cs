namespace FactorCov.Data;

/// <summary>What a word in a header says of its column. A word may have several roles.</summary>
[Flags]
internal enum Role
{
    None = 0,
    Date = 1 << 0,
    Time = 1 << 1,
    Day = 1 << 2,
    Month = 1 << 3,
    Quarter = 1 << 4,
    Year = 1 << 5,
    Asset = 1 << 6,

    /// <summary>A close that allows for splits and dividends.</summary>
    Adjusted = 1 << 7,
    Close = 1 << 8,

    /// <summary>The latest price, or the price without more said.</summary>
    Price = 1 << 9,
    Return = 1 << 10,

    /// <summary>A price or a return if nothing better is there, but as likely part of a fund's name.</summary>
    Value = 1 << 11,
    Open = 1 << 12,
    High = 1 << 13,
    Low = 1 << 14,

    /// <summary>Any other price: a bid, an average, yesterday's close.</summary>
    Quote = 1 << 15,

    /// <summary>A field that is no price: volume, change, dividends.</summary>
    Detail = 1 << 16,

    /// <summary>A price that is negative where it is the middle of bid and ask, and zero where there is none.</summary>
    Signed = 1 << 17,
    Weight = 1 << 18,

    /// <summary>A holding in money.</summary>
    Amount = 1 << 19,

    /// <summary>A holding in money or in shares.</summary>
    Position = 1 << 20,
    Shares = 1 << 21,

    /// <summary>In place of an asset's name: a row that adds up others.</summary>
    Total = 1 << 22,

    /// <summary>In place of an asset's name: a broker's row for money that is not invested.</summary>
    Cash = 1 << 23,

    Calendar = Date | Time | Day | Month | Quarter | Year,

    /// <summary>What can be fitted, by a name that leaves no doubt.</summary>
    Series = Adjusted | Close | Price | Return,
    Field = Series | Value | Open | High | Low | Quote | Detail,
}
