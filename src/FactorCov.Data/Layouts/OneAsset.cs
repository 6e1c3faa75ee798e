namespace FactorCov.Data;

/// <summary>A table whose columns are the fields of one asset, which is named after the file.</summary>
internal static class OneAsset
{
    private const Role Level = Role.Close | Role.Price | Role.Open | Role.High | Role.Low | Role.Quote;

    public static Layout? ByNames(Evidence table)
    {
        TableRequest request = table.Request;
        bool alone = request.OneSeries && (table.Named.Length == 1 || table.HasAny(Role.Series | Role.Value));
        return table.Named.Length > 0 && (alone || request.ValueColumn is not null || HasFieldNames(table))
            ? Take(table, table.Choose(table.NamesOf(table.Named)))
            : null;
    }

    public static Layout? ByNumbers(Evidence table)
    {
        const int FewFields = 8;
        PriceBar[] bars = PriceBar.Find(table, table.Named);
        int certain = bars.Count(bar => bar.IsCertain);
        if (certain == 1 && table.Named.Length <= PriceBar.MostFields)
        {
            return Take(table, table.Header[bars[0].ChooseClose(table, table.Header.NameOf)]);
        }

        if (certain > 1 && certain * PriceBar.MostFields >= Math.Min(table.Named.Length, Preview.Leading))
        {
            throw table.Refusal($"{bars[0].Describe(table.Header.NameOf)}, and there are more such pairs, but the "
                + "names do not say whose each is. Name the columns like AAPL_Close, or read one with "
                + "DataOptions.ValueColumn.");
        }

        if (table.Request.OneSeries && !table.Header.IsAbsent && table.Named.Length > 0)
        {
            return Take(table, table.Choose(table.NamesOf(table.Named)));
        }

        bool isNarrow = table.Named.Length <= FewFields;
        if (Array.Find(bars, bar => bar.IsCertain || (isNarrow && bar.Inside.Length > 1)) is { } likely)
        {
            table.Warn($"every column is read as an asset, but {likely.Describe(table.Header.NameOf)}. If these are "
                + "fields of one asset, name its close with DataOptions.ValueColumn.");
        }

        return null;
    }

    /// <summary>Whether the names are those of fields. OPEN and LOW are also tickers, so it takes several.</summary>
    public static bool HasFieldNames(Evidence table)
    {
        const int Narrow = 5;
        int[] fields = Array.FindAll(table.Named, column => table.Roles[column].HasAny(Role.Field));
        string[] names = table.NamesOf(fields);

        // "Close (AAPL)" beside "Close (MSFT)" is one field of two assets.
        if (fields.Length < 2 || (Array.TrueForAll(fields, column => table.Roles[column] == table.Roles[fields[0]])
            && Array.TrueForAll(names, name => Vocabulary.ExactRoleOf(name) == Role.None)))
        {
            return false;
        }

        // Low, Mid and High are also portfolios, and Price and Volume factors.
        bool hasBar = table.HasAny(Role.Open) && table.HasAny(Role.High) && table.HasAny(Role.Low);
        bool hasSeries = table.HasAny(table.Request.Content == Content.Factors ? Role.Close : Role.Series);
        bool areQuotes = table.Request.Content == Content.Prices && fields.Length == table.Named.Length
            && (hasBar || fields.Count(column => table.Roles[column].HasAny(Role.Quote)) > 1);

        // Beside names in small letters, one in capitals is no witness.
        bool couldBeTickers = names.All(Vocabulary.CouldBeTicker);
        bool hasSmall = names.Any(name => name.Any(char.IsLower));
        int witnesses = fields.Count(column => !table.Roles[column].HasAny(Role.Value)
            && (!hasSmall || !Vocabulary.CouldBeTicker(table.Header[column])));
        bool areEnough = hasBar || (witnesses > 1 && witnesses * 2 > table.Named.Length)
            || (table.Named.Length <= Narrow && HasBarNames(table));
        return (areQuotes || (hasSeries && areEnough)) && (!couldBeTickers || AreOnePrice(table, fields));
    }

    /// <summary>Whether two or more of the open, high, low, close and volume are named.</summary>
    public static bool HasBarNames(Evidence table) => table.Named.Count(column =>
        table.Roles[column].HasAny(Role.Open | Role.High | Role.Low | Role.Close | Role.Adjusted)
        || ColumnNames.Key(table.Header[column]) == "volume") > 1;

    // Where every name could be a ticker, the prices must be close to each other, or have only details beside them.
    private static bool AreOnePrice(Evidence table, int[] fields)
    {
        const double WidestDay = 1.25;
        double[][] prices =
            [.. fields.Where(column => table.Roles[column].HasAny(Level)).Select(table.Preview.Numbers)];
        if (prices.Length < 2)
        {
            return fields.Length == table.Named.Length && table.Request.Content == Content.Prices
                && fields.Any(column => table.Roles[column].HasAny(Role.Return | Role.Detail));
        }

        return Enumerable.Range(0, prices[0].Length).Count(row => prices.Min(price => price[row]) is > 0 and var least
            && prices.Max(price => price[row]) <= least * WidestDay) * 2 > prices[0].Length;
    }

    private static Layout Take(Evidence table, string field)
    {
        int column = Array.IndexOf(table.Header.Names, field);
        ColumnNames.CheckDistinct(table.Header.Names, [column], table.Place);

        // That is how pandas and R tell apart the columns of tables that were put side by side.
        if (table.Request.ValueColumn is null && table.Header.Names.Contains($"{field}.1"))
        {
            throw table.Refusal($"{Wording.Quote(field)} and {Wording.Quote($"{field}.1")} seem to be of two assets, "
                + "which have no names. Name the columns like AAPL_Close, or read one of them with "
                + "DataOptions.ValueColumn.");
        }

        return new Layout([column], [table.Request.Stem]) { Field = field };
    }
}
