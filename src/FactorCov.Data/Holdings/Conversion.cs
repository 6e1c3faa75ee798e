namespace FactorCov.Data;

/// <summary>Brings a book's money into one currency, by the rates that it holds.</summary>
internal static class Conversion
{
    /// <summary>What each row's money is to be multiplied by.</summary>
    /// <exception cref="DataFileException">The currencies differ, and the file does not show their rates.</exception>
    public static Func<Holding, double> Of(List<Holding> rows, HoldingColumns columns)
    {
        Holding[] held = [.. rows.Where(row => row.Amount != 0 && (!row.IsCash || row.Rate > 0))];
        IGrouping<string, Holding>[] currencies = [.. held.Where(row => !NumberText.IsMissing(row.Currency))
            .GroupBy(row => row.Currency == "GBp" ? "GBX" : row.Currency.ToUpperInvariant())];
        bool saysToBase = columns.RatesAreImplied || (columns.Rate >= 0
            && ColumnNames.Key(columns.Header[columns.Rate]).EndsWith("tobase", StringComparison.Ordinal));
        bool isMixed = currencies.Length > 1 || (columns.Currency < 0 && held.Any(row => row.Rate is > 0 and not 1));
        if (!(isMixed || saysToBase) || (columns.Value >= 0 && IsConverted(held, currencies, columns)))
        {
            return _ => 1;
        }

        if (columns.Rate < 0 && !columns.RatesAreImplied)
        {
            throw columns.Error($"the amounts are in {Wording.Names(currencies.Select(own => own.Key))}, which cannot "
                + "be added. Add a column 'rate to base', with what one unit of each costs in the base."
                + (columns.Currency < 0 ? "" : " If they are in one currency already, give "
                    + $"FileFormat.IgnoreColumns {columns.Quote(columns.Currency)}."));
        }

        bool divides = !saysToBase && QuoteOf(held, columns) == RateQuote.PerBase;
        string? home = HomeOf(held);
        string source = columns.RatesAreImplied ? "rate from the totals" : columns.Quote(columns.Rate);
        columns.Note($"each amount is {(divides ? "divided" : "multiplied")} by its {source}; "
            + "FileFormat.IgnoreColumns overrules that.");
        return row => row.Rate > 0 ? (divides ? 1 / row.Rate : row.Rate)
            : row.Amount == 0 || row.IsCash || row.Currency == home ? 1
            : throw columns.Error($"{Wording.Quote(row.Asset)} has no {source}. Fill it in.", row);
    }

    /// <summary>Interactive Brokers follows the total of each foreign currency with the same in the base.</summary>
    public static void ImplyRates(List<Holding> rows, List<Holding> totals, HoldingColumns columns)
    {
        (Holding Local, Holding Base)[] pairs = [.. totals.Zip(totals.Skip(1)).Where(pair => columns.Rate < 0
            && pair.Second.Line.Row == pair.First.Line.Row + 1 && pair.Second.Currency != pair.First.Currency
            && pair.Second.Value / pair.First.Value is > 0 and < double.PositiveInfinity)];
        Dictionary<string, double> rates = pairs.GroupBy(pair => pair.Local.Currency).ToDictionary(
            own => own.Key,
            own => own.Sum(pair => Math.Abs(pair.Base.Value)) / own.Sum(pair => Math.Abs(pair.Local.Value)));
        if (pairs.Length > 0 && rates.TryAdd(pairs[0].Base.Currency, 1)
            && rows.TrueForAll(row => rates.ContainsKey(row.Currency)))
        {
            rows.ForEach(row => row.Rate = rates[row.Currency]);
            columns.RatesAreImplied = true;
        }
    }

    // The base has a rate of one, or else it is the only currency with none.
    private static string? HomeOf(Holding[] held) => Array.Find(held, row => row.Rate == 1)?.Currency
        ?? (held.GroupBy(row => row.Currency).Where(own => own.All(row => double.IsNaN(row.Rate))).ToArray()
            is [var only] ? only.Key : null);

    // Values in the base differ from shares times a local price, and by the rate if there is one.
    private static bool IsConverted(Holding[] held, IGrouping<string, Holding>[] currencies, HoldingColumns columns)
    {
        static bool Fits(Holding row, double rate) =>
            Math.Abs(Math.Log(row.Ratio / rate)) < Math.Min(0.02, Math.Abs(Math.Log(rate)) / 4);
        static bool IsForeign(IGrouping<string, Holding> own) =>
            own.All(row => row.Ratio > 0 && !Valuation.Agrees(row) && Fits(row, own.First().Ratio));

        Holding[] foreign = Array.FindAll(held, row => row.Rate is > 0 and not 1 && !row.IsCash);
        return HoldingWords.IsInOneCurrency(columns.Header[columns.Value]) || (foreign.Length > 0
            ? foreign.Count(row => Fits(row, row.Rate) || Fits(row, 1 / row.Rate)) * 2 > foreign.Length
            : currencies.Length > 1 && currencies.Count(IsForeign) >= currencies.Length - 1);
    }

    private static RateQuote QuoteOf(Holding[] held, HoldingColumns columns)
    {
        RateQuote[] shown = [.. held.Where(row => row.Rate > 0)
            .Select(row => CurrencyCodes.QuoteOf(row.Currency, HomeOf(held) ?? "", row.Rate))
            .Where(quote => quote != RateQuote.Auto).Distinct()];
        RateQuote declared = columns.Context.Format.RateQuote;
        return declared != RateQuote.Auto ? declared : shown is [RateQuote only] ? only : throw columns.Error(
            $"it is not clear which way round {columns.Quote(columns.Rate)} is quoted. Give RateQuote.InBase if it is "
            + "what one unit costs in the base, or RateQuote.PerBase if it is what one of the base buys.");
    }
}
