namespace FactorCov.Data;

/// <summary>What a word in a header says of its column. A word may have several roles.</summary>
[Flags]
internal enum Role : long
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

    /// <summary>The price at which a holding is valued, by a name that no table of prices has.</summary>
    Mark = 1 << 24,

    /// <summary>Long or short.</summary>
    Side = 1 << 25,
    Currency = 1 << 26,

    /// <summary>An exchange rate.</summary>
    Rate = 1 << 27,
    Multiplier = 1 << 28,
    Account = 1 << 29,

    /// <summary>What tells apart two securities with one ticker.</summary>
    Listing = 1 << 30,
    Description = 1L << 31,

    /// <summary>The kind of security: a stock, an option, cash.</summary>
    Class = 1L << 32,

    /// <summary>What only an option has.</summary>
    Strike = 1L << 33,

    /// <summary>A derivative's exposure, beside a market value that is only its profit.</summary>
    Notional = 1L << 34,

    /// <summary>An expected return.</summary>
    Alpha = 1L << 35,

    /// <summary>A running factor that adjusts a price which is divided by it.</summary>
    Divisor = 1L << 36,

    /// <summary>A running factor that adjusts a price which is multiplied by it.</summary>
    Growth = 1L << 37,

    /// <summary>A factor for splits that vendors define in different ways.</summary>
    Split = 1L << 38,

    Calendar = Date | Time | Day | Month | Quarter | Year,

    /// <summary>What can be fitted, by a name that leaves no doubt.</summary>
    Series = Adjusted | Close | Price | Return,
    Field = Series | Value | Open | High | Low | Quote | Detail,
}
