using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>What each currency costs in the base on any date. Over a holiday, the last rate holds.</summary>
internal sealed partial class ExchangeRates
{
    private readonly OrderedDictionary<string, (DateTime[] Dates, double[] Rates)> _series = [];
    private readonly Frequency? _period;

    /// <param name="table">A column for each currency, or for each pair with the base.</param>
    /// <param name="assets">The frequency of the returns.</param>
    /// <param name="home">The base currency.</param>
    /// <param name="quote">How a column that names one currency is quoted.</param>
    public ExchangeRates(DatedTable table, Frequency assets, string home, RateQuote quote)
    {
        (File, Home) = (table.File, home);
        bool isSlow = table.Frequency.Period is not (Period.Daily or Period.Intraday or Period.Irregular);
        if (table.Frequency.PerYear < assets.PerYear && (isSlow || assets.Period == Period.Intraday)
            && !table.Frequency.Matches(assets))
        {
            throw new DataFileException($"{File} is {table.Frequency.Name}, but the assets are {assets.Name}. Give "
                + "DataOptions.RatesPath a file that is at least as frequent.");
        }

        // The last trading day of a month need not be the date of that month's rate.
        _period = isSlow && table.Frequency.Matches(assets) ? assets : null;

        // With a column for the base, the rates are against a third currency, and are crossed.
        int cross = Array.FindIndex(table.Names, name => CurrencyCodes.Major(name) == home);
        foreach ((int column, string name) in table.Names.Index().Where(series => series.Index != cross))
        {
            double Rate(DatedRow row) => row.Values[column] / (cross < 0 ? 1 : row.Values[cross]);
            DatedRow[] known = [.. table.Rows.Where(row => Rate(row) > 0)];
            (string currency, RateQuote own) = Parse(name, quote);
            if (own == RateQuote.Auto && known.Length > 0
                && CurrencyCodes.QuoteOf(currency, home, Rate(known[^1])) == RateQuote.PerBase)
            {
                throw new DataFileException(
                    Invariant($"{File}: {Wording.Quote(name)} is {Rate(known[^1]):G4}, which looks like what one ")
                    + $"{home} buys. If so, give RateQuote.PerBase, and otherwise RateQuote.InBase. Where the columns "
                    + $"differ, name each as a pair: {home}{currency} is what one {home} buys.");
            }

            double[] rates = Array.ConvertAll(known, row => own == RateQuote.PerBase ? 1 / Rate(row) : Rate(row));
            if (!_series.TryAdd(currency, (Array.ConvertAll(known, row => Close(row.Date)), rates)))
            {
                throw new DataFileException($"{File}: two columns are for {currency}. Delete one of them.");
            }
        }
    }

    public string File { get; }

    public string Home { get; }

    public IReadOnlyList<string> Currencies => _series.Keys;

    /// <summary>The currency's simple return between two dates, or NaN if either has no recent rate.</summary>
    public double Return(string currency, DateTime from, DateTime to) => (At(currency, to) / At(currency, from)) - 1;

    private double At(string currency, DateTime date)
    {
        (DateTime[] dates, double[] rates) = _series[currency];
        int found = Array.BinarySearch(dates, Close(date));
        return found >= 0 ? rates[found]
            : _period is null && ~found > 0 && TradingTime.IsBrief(dates[~found - 1], date) ? rates[~found - 1]
            : double.NaN;
    }

    // One instant for all the dates of a period.
    private DateTime Close(DateTime date) => _period is { } period ? new DateTime(period.Key(date)) : date;

    // A pair says its own direction: EURUSD is what a euro costs in dollars.
    private (string Currency, RateQuote Quote) Parse(string name, RateQuote quote)
    {
        Match pair = Pair().Match(name.ToUpperInvariant());
        (string first, string second) = (pair.Groups[1].Value, pair.Groups[2].Value);
        return second == Home ? (first, RateQuote.InBase)
            : first == Home ? (second, RateQuote.PerBase)
            : (CurrencyCodes.Major(name), quote);
    }

    [GeneratedRegex(@"^([A-Z]{3})[/_.-]?([A-Z]{3})(=X|=| CURNCY)?$")]
    private static partial Regex Pair();
}
