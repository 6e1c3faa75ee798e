namespace FactorCov.Data;

/// <summary>Turns local returns into those of the base currency, and makes each other currency an asset.</summary>
/// <param name="rates">The currencies' prices.</param>
/// <param name="currencyOf">Each foreign asset's currency.</param>
internal sealed class BaseCurrency(ExchangeRates rates, Dictionary<string, string> currencyOf)
{
    /// <summary>A foreign asset is one unit of its currency, plus its local return as the spread.</summary>
    public AssetLinks Links => new(currencyOf.Select(asset => new AssetLink(asset.Key, asset.Value, 1)));

    /// <summary>Checks that every asset has a currency, and every currency a rate.</summary>
    public static BaseCurrency Of(
        DatedTable assets, string file, Dictionary<string, string> declared, ExchangeRates rates, ReadContext context)
    {
        if (assets.Names.Except(declared.Keys).ToArray() is [_, ..] unknown)
        {
            throw new DataFileException($"{file}: there is no currency for {Wording.Names(unknown)}. Add a row for "
                + $"each, with {rates.Home} for one that is priced in the base.");
        }

        Dictionary<string, string> foreign =
            assets.Names.Where(asset => declared[asset] != rates.Home).ToDictionary(asset => asset, a => declared[a]);
        if (foreign.Values.Except(rates.Currencies).ToArray() is [_, ..] lacking)
        {
            throw new DataFileException($"{rates.File}: there is no rate for {Wording.Names(lacking)} among "
                + $"{Wording.Names(rates.Currencies)}. Add a column for each, or correct DataOptions.BaseCurrency.");
        }

        if (assets.Names.Intersect(rates.Currencies).ToArray() is [_, ..] taken)
        {
            throw new DataFileException($"{assets.File}: {Wording.Names(taken)} would be both an asset and a currency. "
                + "Rename the asset, or delete its column.");
        }

        context.Notes.Add($"{assets.File}: the returns of {Wording.Count(foreign.Count, "asset")} were turned into "
            + $"{rates.Home}, and {Wording.Names(rates.Currencies)} added as assets.");
        return new BaseCurrency(rates, foreign);
    }

    /// <summary>Compounds each return with its currency's over the same days.</summary>
    /// <param name="returns">The local returns.</param>
    /// <param name="before">For a date of theirs, that of the row before it in the file.</param>
    /// <param name="moves">Says which returns run from an earlier date.</param>
    public DatedTable Convert(DatedTable returns, Func<DateTime, DateTime> before, LongMoves moves)
    {
        List<DatedRow> rows = [];
        foreach ((DateTime date, double[] local) in returns.Rows)
        {
            DateTime start = before(date);
            double[] usual = [.. rates.Currencies.Select(currency => rates.Return(currency, start, date))];
            double[] values = [.. local, .. usual];
            for (int asset = 0; asset < local.Length; asset++)
            {
                if (!double.IsNaN(local[asset]))
                {
                    string name = returns.Names[asset];
                    values[asset] = Convert(new(name, moves.StartOf(name, date) ?? start, date, local[asset])).Return;
                }
            }

            rows.Add(new DatedRow(date, values));
        }

        return returns with { Names = [.. returns.Names, .. rates.Currencies], Rows = rows };
    }

    public LongMove Convert(LongMove move) =>
        !currencyOf.TryGetValue(move.Asset, out string? currency) ? move
        : rates.Return(currency, move.From, move.To) is var change && !double.IsNaN(change)
            ? move with { Return = move.Return + (change * (1 + move.Return)) }
        : throw new DataFileException($"{rates.File}: there is no rate for {currency} near "
            + $"{Wording.Date(move.From)} or {Wording.Date(move.To)}. Add the rates, or narrow DataOptions.From and "
            + "DataOptions.To.");

    /// <summary>The currencies' own moves between rows of the returns that do not follow each other.</summary>
    public IEnumerable<LongMove> Between(DatedTable returns, Func<DateTime, DateTime> before) =>
        from pair in returns.Rows.Zip(returns.Rows.Skip(1))
        let end = before(pair.Second.Date)
        where end > pair.First.Date
        from currency in rates.Currencies
        let change = rates.Return(currency, pair.First.Date, end)
        where !double.IsNaN(change)
        select new LongMove(currency, pair.First.Date, end, change);
}
