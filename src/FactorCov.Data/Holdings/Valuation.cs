namespace FactorCov.Data;

/// <summary>Makes each row's amount what is held: signed, in one currency, and a share of the whole book.</summary>
internal sealed class Valuation(List<Holding> rows, HoldingColumns columns)
{
    // A price may be a little older than the value beside it.
    private const double Stale = 0.02;

    // How far out a weight may be: it is in whole percents, or has at least one decimal more.
    private readonly double _rounding =
        rows.TrueForAll(row => Math.Abs(Math.IEEERemainder(row.Amount, 0.01)) < 1e-12) ? 0.005 : 0.0005;

    public static void Apply(List<Holding> rows, HoldingColumns columns)
    {
        Valuation book = new(rows, columns);
        if (columns.Measure == Measure.Weight)
        {
            book.Sign(trustsNumbers: book.Reweigh());
        }
        else if (columns.Measure != Measure.Alpha)
        {
            book.Price();
            book.Sign(trustsNumbers: !columns.IsDeclared || HoldingWords.IsValue(columns.Header[columns.Read]));
        }
    }

    /// <summary>Whether shares times price gives the value, be it in pence, in percent of par, or by the 100.</summary>
    public static bool Agrees(Holding row) =>
        new[] { 1, 0.01, 100 }.Any(unit => Math.Abs((row.Ratio / unit) - 1) < Stale);

    private static string Names(IEnumerable<Holding> some) => Wording.List(some.Select(r => Wording.Quote(r.Asset)), 4);

    // The book's worth that a set of weights implies. Where they make up the whole, that is exact.
    private double Worth(IEnumerable<Holding> some, Func<Holding, double> money)
    {
        Holding[] known = [.. some.Where(row => double.IsFinite(money(row)))];
        Holding[] weighed = Array.FindAll(known, row => row.Amount != 0);
        double implied = weighed.Sum(row => Math.Abs(money(row))) / weighed.Sum(row => Math.Abs(row.Amount));
        return Math.Abs((known.Sum(money) / implied) - 1) < _rounding * 4 ? known.Sum(money) : implied;
    }

    // A future's market value is only its profit, so its exposure is the notional.
    private double Money(Holding row) =>
        columns.Value < 0 ? (row.IsCash && double.IsNaN(row.Product) ? row.Shares : row.Product)
        : columns.IsDeclared && columns.Measure == Measure.Money ? row.Value
        : Math.Abs(row.Notional) > 2 * Math.Abs(row.Value) ? row.Notional
        : row.Value;

    private void Price()
    {
        if (columns.Measure == Measure.Shares
            && rows.Find(row => !row.IsCash && !(row is { Price: > 0, Multiplier: > 0 })) is { } bare)
        {
            string lacking = bare.Price > 0 ? "multiplier" : "price";
            throw columns.Error($"{Wording.Quote(bare.Asset)} has no {lacking}. Fill it in.", bare);
        }

        Func<Holding, double> rate = Conversion.Of(rows, columns);
        if (columns is { Measure: Measure.Money, IsDeclared: false })
        {
            CheckValues();
        }

        rows.ForEach(row => row.Amount = Money(row) is var money && double.IsNaN(money) ? 0 : money * rate(row));
    }

    private void CheckValues()
    {
        bool mayBeConverted = rows.DistinctBy(row => row.Currency).Count() > 1
            || HoldingWords.IsInOneCurrency(columns.Header[columns.Value]);
        List<Holding> priced = rows.FindAll(row => !row.IsCash && Math.Abs(row.Product) > 0 && Money(row) == row.Value);
        double Rate(Holding row) => !mayBeConverted ? 1
            : priced.Find(other => other.Currency == row.Currency && other.Multiplier == 1) is { } stock
                ? (Agrees(stock) ? 1 : stock.Ratio)
            : row.Rate > 0 ? Math.Min(1, Math.Min(row.Rate, 1 / row.Rate)) : 1;
        if (priced.Find(row => row.Multiplier > 1 && row.Ratio < Rate(row) * 0.6) is { } future)
        {
            throw columns.Error(
                $"the value of {Wording.Quote(future.Asset)} is far less than its contracts are worth, as a future's "
                + $"profit is. To take {columns.Quote(columns.Shares)} times price and multiplier, give "
                + $"FileFormat.IgnoreColumns {columns.Quote(columns.Value)}; to take the values, give "
                + $"FileFormat.WeightColumn {columns.Quote(columns.Value)}.",
                future);
        }

        if (!mayBeConverted && priced.FindAll(row => !Agrees(row) && row.Shares != row.Value) is [_, ..] odd)
        {
            columns.Warn($"{columns.Quote(columns.Shares)} times {columns.Quote(columns.Price)} does not give "
                + $"{columns.Quote(columns.Value)} for {Names(odd)}. Check its currency and multiplier; "
                + "FileFormat.WeightColumn states the column to read.");
        }

        if (rows.FindAll(row => Math.Abs(Money(row)) > Math.Abs(row.Value)) is [_, ..] derivatives)
        {
            columns.Note($"took {columns.Quote(columns.Notional)} for {Names(derivatives)}.");
        }
    }

    /// <summary>
    /// Checks the weights against the money, and takes them from it where they are rounded away or are shares of
    /// separate accounts. Says whether the two are of the same holdings.
    /// </summary>
    private bool Reweigh()
    {
        IGrouping<string, Holding>[] accounts =
            [.. rows.GroupBy(row => row.Account).Where(own => own.Any(row => row.Amount != 0))];
        Func<Holding, double>[] readings =
        [
            Money, row => row.Value, row => Money(row) * row.Rate, row => Money(row) / row.Rate,
        ];
        int reading = Array.FindIndex(readings, each => accounts.All(own => Explains(own, each)));
        Func<Holding, double> money = readings[reading == 1 ? 0 : Math.Max(reading, 0)];
        double[] worths = Array.ConvertAll(accounts, own => Worth(own, readings[Math.Max(reading, 0)]));
        double sum = rows.Sum(row => row.Side < 0 ? -Math.Abs(row.Amount) : row.Amount);
        bool areSeparate = accounts.Length > 1 && (reading >= 0
            ? !Explains(rows, readings[reading]) || SaysAccount() || Math.Abs(sum - accounts.Length) < 0.1
            : SaysAccount() || accounts.All(own => Math.Abs(own.Sum(row => row.Amount) - 1) < 0.1));
        if (columns.IsDeclared || accounts.Length == 0)
        {
            return reading >= 0;
        }

        if (areSeparate && (reading < 0 || (reading < 2 && AreInOwnCurrencies(accounts))))
        {
            throw columns.Error($"{columns.Quote(columns.Read)} holds shares of "
                + $"{Wording.Count(accounts.Length, "account")}, whose sizes the file does not show in one currency. "
                + $"Add a column 'value', or to add the shares as they are, give FileFormat.WeightColumn "
                + $"{columns.Quote(columns.Read)}.");
        }

        List<Holding> lost = rows.FindAll(row => !row.IsCash && row.Amount == 0 && Math.Abs(money(row)) > 0);
        if (reading >= 0 && (areSeparate || lost.Count > 0))
        {
            double worth = areSeparate ? worths.Sum() : Worth(rows, readings[reading]);
            columns.Note($"{columns.Quote(columns.Read)} is "
                + (areSeparate ? "a share of each account" : $"0 for {Names(lost)}")
                + ", so each weight is its value's share of the whole; FileFormat.WeightColumn overrules that.");
            foreach (Holding row in rows.Where(row => double.IsFinite(money(row))))
            {
                row.Amount = (row.Amount < 0 ? -Math.Abs(money(row)) : money(row)) / worth;
            }
        }
        else if (reading < 0 && columns.Value >= 0
            && (lost.Count > 0 || rows.DistinctBy(row => row.Currency).Count() == 1))
        {
            columns.Warn($"{columns.Quote(columns.Read)} is not in proportion to {columns.Quote(columns.Value)}, and "
                + "was taken as written. FileFormat.WeightColumn states which to read.");
        }

        return reading >= 0;
    }

    private static bool AreInOwnCurrencies(IGrouping<string, Holding>[] accounts) =>
        accounts.All(own => own.DistinctBy(row => row.Currency).Count() == 1)
        && accounts.DistinctBy(own => own.First().Currency).Count() > 1;

    private bool SaysAccount() =>
        ColumnNames.Key(columns.Header[columns.Read]) is var key && (key.Contains("account") || key.Contains("acct"));

    private bool Explains(IEnumerable<Holding> some, Func<Holding, double> money)
    {
        double worth = Worth(some, money);
        return some.All(row => row.IsCash || Math.Abs(Math.Abs(money(row) / worth) - Math.Abs(row.Amount))
            <= _rounding + (Stale * Math.Abs(row.Amount)));
    }

    // Where the column that is read has no signs, a side or another number of the row may.
    private void Sign(bool trustsNumbers)
    {
        List<Holding> held = rows.FindAll(row => !row.IsCash);
        if (held.Find(row => row.Side > 0 && (row.Amount < 0 || (trustsNumbers && row.Shares < 0))) is { } both)
        {
            throw columns.Error(
                $"{Wording.Quote(both.Asset)} is long by {columns.Quote(columns.Side)}, but negative. Correct it, or "
                + $"to go by the signs, give FileFormat.IgnoreColumns {columns.Quote(columns.Side)}.",
                both);
        }

        static bool Lacks(Holding row) => row.Amount > 0 && (row.Shares < 0 || row.Value < 0);
        if (!trustsNumbers && !columns.IsDeclared && held.TrueForAll(row => row.Amount >= 0)
            && held.Find(row => row.Side == 0 && Lacks(row)) is { } doubtful)
        {
            throw columns.Error(
                $"{Wording.Quote(doubtful.Asset)} is held short, but {columns.Quote(columns.Read)} has no signs. Add "
                + $"a column 'side', or to read it as it is, give FileFormat.WeightColumn "
                + $"{columns.Quote(columns.Read)}.",
                doubtful);
        }

        Holding[] shorts = [.. rows.Where(row => row is { Amount: > 0, Side: < 0 } || (trustsNumbers && Lacks(row)))];
        if (shorts.Length > 0)
        {
            int witness = shorts[0].Side < 0 ? Math.Max(columns.Side, columns.Shorts)
                : shorts[0].Shares < 0 ? columns.Shares
                : columns.Value;
            columns.Note(witness < 0
                ? $"their title makes shorts of {Names(shorts)}."
                : $"{columns.Quote(witness)} makes shorts of {Names(shorts)}; FileFormat.IgnoreColumns overrules it.");
            Array.ForEach(shorts, row => row.Amount = -row.Amount);
        }
    }
}
