using System.Globalization;

namespace FactorCov.Data;

/// <summary>The widely traded currencies, by their codes in ISO 4217.</summary>
internal static class CurrencyCodes
{
    // About how many of each buy a dollar. It is good for telling a rate from its inverse, and for nothing finer.
    private static readonly Dictionary<string, double> PerDollar = (
        "USD 1,EUR 1,GBP 0.7,CHF 1,CAD 1.3,AUD 1.3,NZD 1.5,SGD 1.4,JPY 120,CNY 7,CNH 7,HKD 8,TWD 30,KRW 1200,INR 65,"
        + "SEK 9,NOK 8,DKK 6,PLN 4,CZK 22,HUF 280,RON 4,ISK 120,RUB 55,ILS 4,ZAR 13,MXN 16,BRL 4,CLP 700,COP 3000,"
        + "PEN 3,THB 33,MYR 4,IDR 13000,PHP 50,VND 22000,SAR 4,AED 4,QAR 4,KWD 0.3,TRY 10,EGP 15")
        .Split(',').ToDictionary(entry => entry[..3], entry => double.Parse(entry[4..], CultureInfo.InvariantCulture));

    public static bool IsKnown(string code) => PerDollar.ContainsKey(Major(code));

    /// <summary>The code in capitals. Pence and cents give the currency that they are a hundredth of.</summary>
    public static string Major(string code) => code.ToUpperInvariant() switch
    {
        "GBX" => "GBP",
        "ZAC" => "ZAR",
        "ILA" => "ILS",
        var major => major,
    };

    /// <summary>Which way round a rate is quoted, or Auto where the two currencies are too near in size.</summary>
    public static RateQuote QuoteOf(string currency, string baseCurrency, double rate)
    {
        const double Clear = 3;
        double size = PerDollar.GetValueOrDefault(Major(currency), double.NaN)
            / PerDollar.GetValueOrDefault(Major(baseCurrency), double.NaN);
        return size is not (> Clear or < 1 / Clear) ? RateQuote.Auto
            : size > 1 == rate > 1 ? RateQuote.PerBase
            : RateQuote.InBase;
    }
}
