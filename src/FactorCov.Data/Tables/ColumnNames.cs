namespace FactorCov.Data;

/// <summary>What people call their columns. Case, spaces and punctuation do not count; earlier names win.</summary>
internal static class ColumnNames
{
    public static readonly string[] Dates =
    [
        "date", "datetime", "timestamp", "tradedate", "datadate", "dlycaldt", "mthcaldt", "caldt", "pricedate",
        "asofdate", "observationdate", "dates", "datum", "fecha", "time", "day", "period", "month", "year",
    ];

    // Permanent identifiers come first, because tickers change hands.
    public static readonly string[] Assets =
    [
        "permno", "asset", "ticker", "symbol", "tic", "ric", "isin", "cusip", "sedol", "gvkey", "secid", "assetid",
        "security", "instrument", "stock", "factor", "series", "variable", "id", "code", "name", "company", "firm",
    ];

    public static readonly string[] Prices =
    [
        "adjclose", "adjustedclose", "closeadj", "closeadjusted", "adjusted", "adjprice", "adjustedprice", "close",
        "closelast", "closeprice", "pxlast", "price", "prc", "dlyprc", "prccd", "last", "nav", "value",
    ];

    public static readonly string[] Returns =
        ["ret", "return", "returns", "dlyret", "mthret", "totalreturn", "dailyreturn", "retx", "value"];

    public static readonly string[] Quotes = ["open", "high", "low", "close", "closelast", "adjclose", "volume"];

    public static readonly string[] Weights = ["weight", "weights", "wgt", "wt", "w", "allocation", "position"];

    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The column that bears the most preferred of the names, or -1.</summary>
    public static int Find(IEnumerable<string> header, string[] names)
    {
        string[] keys = [.. header.Select(Key)];
        return names.Select(name => Array.IndexOf(keys, name)).FirstOrDefault(index => index >= 0, -1);
    }

    /// <summary>The column that the user named, or -1. An exact match wins.</summary>
    public static int Find(string[] header, string name) =>
        Array.IndexOf(header, name) is >= 0 and int exact ? exact
        : Key(name) is { Length: > 0 } key ? Find(header, [key])
        : -1;

    public static int Require(string[] header, string name, string flag, string place) =>
        Find(header, name) is >= 0 and int column ? column : throw new DataFileException(
            $"{place}: there is no column {Wording.Quote(name)}. "
            + $"Give {flag} one of {Wording.Names(header.Distinct())}.");

    /// <summary>Refuses a header in which any of the columns in use has a twin.</summary>
    public static void CheckDistinct(string[] header, IEnumerable<int> used, string place)
    {
        ILookup<string, int> columns = Enumerable.Range(0, header.Length).ToLookup(column => header[column]);
        foreach (string name in used.Select(column => header[column]))
        {
            if (name.Length > 0 && columns[name].Skip(1).Any())
            {
                string numbers = Wording.List(columns[name].Select(column => Invariant($"{column + 1}")));
                throw new DataFileException(
                    $"{place}: the name {Wording.Quote(name)} is duplicated, in columns {numbers}. "
                    + "Delete or rename all but one.");
            }
        }
    }
}
