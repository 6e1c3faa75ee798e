namespace FactorCov.Data;

/// <summary>Adds up what is held of each asset, over accounts and sides, and leaves the cash out.</summary>
internal static class Netting
{
    public static List<KeyValuePair<string, double>> Of(List<Holding> rows, HoldingColumns columns)
    {
        // USD is also a fund's ticker, so only a book in several currencies can hold dollars as a foreign one.
        bool isMixed = rows.DistinctBy(row => row.Currency).Count() > 1;
        string NameOf(Holding row) => !row.IsCash ? row.Asset
            : (CurrencyCodes.IsKnown(row.Asset) ? row.Asset : row.Currency) is var currency
                && columns.Context.Expects(currency) && (isMixed || currency != "USD") ? currency
            : "";

        List<KeyValuePair<string, double>> amounts = [];
        List<string> added = [];
        foreach (IGrouping<string, Holding> asset in rows.GroupBy(NameOf))
        {
            double sum = asset.Sum(row => row.Amount);
            if (asset.Key == "")
            {
                columns.Note(Invariant($"passed over {sum:0.######} of cash, which has no risk, in ")
                    + Wording.List(asset.Select(row => Invariant($"row {row.Line.Row}")
                        + (row.Asset == "" ? "" : $" ({Wording.Quote(row.Asset)})")), 4) + ".");
                continue;
            }

            Holding[] securities = [.. asset.Where(row => !row.IsCash)];
            if (securities.Length > 1)
            {
                CheckSame(securities, columns);
                added.Add(asset.Key);
            }

            amounts.Add(new(asset.Key, double.IsFinite(sum) ? sum : throw columns.Error(
                $"the amount of {Wording.Quote(asset.Key)} is not finite. Correct it.", asset.First())));
        }

        if (added.Count > 0)
        {
            columns.Note($"added up the rows of {Wording.Names(added)}.");
        }

        return amounts;
    }

    private static void CheckSame(Holding[] rows, HoldingColumns columns)
    {
        Holding first = rows[0];
        int[] telling = [.. columns.With(Role.Listing | Role.Description | Role.Date), columns.Currency, columns.Price];
        Dictionary<(string, int), long> seen = [];
        foreach (Holding row in rows)
        {
            if (telling.FirstOrDefault(column => column >= 0 && Differ(first, row, column, columns), -1)
                is >= 0 and int column)
            {
                throw columns.Error(
                    Invariant($"{Wording.Quote(row.Asset)} is also in row {first.Line.Row}, with another ")
                    + $"{columns.Quote(column)}: {Wording.Names([first.Line[column], row.Line[column]])}. Give each "
                    + "security its own name, or a column that does as FileFormat.NameColumn. If they are one, give "
                    + $"FileFormat.IgnoreColumns {columns.Quote(column)}.",
                    row);
            }

            if (!seen.TryAdd((columns.Measure == Measure.Alpha ? "" : row.Account, row.Side), row.Line.Row))
            {
                throw columns.Error(
                    Invariant($"the asset {Wording.Quote(row.Asset)} is a duplicate of row {first.Line.Row}. ")
                    + "Add up the two weights.",
                    row);
            }
        }
    }

    // Two custodians spell a company's name alike only at its start, and price it at slightly different times.
    private static bool Differ(Holding first, Holding second, int column, HoldingColumns columns)
    {
        const int Start = 4;
        (string a, string b) = (ColumnNames.Key(first.Line[column]), ColumnNames.Key(second.Line[column]));
        return column == columns.Price ? Math.Abs(Math.Log(first.Price / second.Price)) > 0.1
            : a != "" && b != "" && (Vocabulary.Says(columns.Header[column], Role.Description)
                ? !a.Take(Start).SequenceEqual(b.Take(Start))
                : a != b);
    }
}
