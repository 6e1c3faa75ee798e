namespace FactorCov.Data;

/// <summary>Which columns of a file of weights hold the assets and their weights.</summary>
/// <param name="Header">The names of all the columns.</param>
/// <param name="Asset">The column of names.</param>
/// <param name="Weight">The column of weights, amounts or numbers of shares.</param>
internal sealed record HoldingColumns(string[] Header, int Asset, int Weight)
{
    private const int RowsSearched = 100;

    /// <summary>Beside numbers of shares, the column of prices that makes amounts of them.</summary>
    public int? Price { get; private init; }

    /// <summary>The last row above the weights, or 0 if they start the file.</summary>
    public long Row { get; private init; }

    public bool IsPercent => Header[Weight].AsSpan().ContainsAny('%', '％')
        || ColumnNames.Key(Header[Weight]) is var key && (key.Contains("percent") || key.Contains("pct"));

    /// <summary>
    /// Null if the sheet holds no weights. Only a header can vouch that the rows above it are titles.
    /// </summary>
    public static HoldingColumns? Find(Sheet sheet, ReadContext context)
    {
        using RowReader rows = sheet.Open();
        List<Line> lines = [];
        while (lines.Count < RowsSearched && rows.Read())
        {
            lines.AddRange(rows.IsRemark ? [] : [new Line(rows.Row, rows.Cells())]);
        }

        // A fund's titles come in pairs too, such as "Shares Outstanding, 1000000".
        int pair = lines.FindIndex(IsPair);
        int header = lines.FindIndex(line => IsHeader(line, context.Format.WeightColumn));
        if (header >= 0 && (pair < 0 || header < pair || pair > 0 || lines[header].Cells.Length > 2))
        {
            if (pair >= 0 && pair < header)
            {
                context.Notes.Add(Invariant($"{rows.Name}: took all above the header in row {lines[header].Row} ")
                    + $"for titles, such as {Wording.Quote(lines[pair][0])}.");
            }

            return Choose(lines[header..], rows.Name, context);
        }

        if (pair == 0)
        {
            return new HoldingColumns(["asset", "weight"], 0, 1);
        }

        // With two columns, one known name is enough.
        List<Line> above = lines[..(pair < 0 ? lines.Count : pair)];
        header = above.FindLastIndex(line => line.Cells.Length == 2 && line.Cells.Any(IsKnown));
        header = header >= 0 ? header : lines.FindIndex(line => line.Cells.Length > 2 && !HasNumbers(line)
            && Vocabulary.Best(line.Cells, Role.Asset) >= 0);
        if (header >= 0)
        {
            return Choose(lines[header..], rows.Name, context);
        }

        Line? stray = pair < 0 ? above.FirstOrDefault() : above[^1];
        return stray is null ? null : throw new DataFileException(
            $"{Wording.Place(rows.Name, stray.Row)}: {Wording.Names(stray.Cells)} is neither an asset with its weight "
            + "nor the header asset,weight. Correct it, or add that header above the weights.");
    }

    private static bool IsPair(Line line) => line.Cells.Length == 2 && NumberText.IsNumber(line[1]);

    private static bool HasNumbers(Line line) => line.Cells.Any(cell => NumberText.IsNumber(cell));

    private static bool IsKnown(string name) => IsHolding(name) || Vocabulary.Says(name, Role.Asset);

    private static bool IsHolding(string name) => SpeaksOfWeight(name) || SpeaksOfValue(name)
        || Vocabulary.Says(name, Role.Weight | Role.Amount | Role.Position | Role.Shares);

    private static bool SpeaksOfWeight(string name) => name == "%" || (name.Length <= 30
        && ColumnNames.Key(name) is var key && (key.StartsWith("weight", StringComparison.Ordinal)
            ? !key.StartsWith("weighted", StringComparison.Ordinal)
            : key.EndsWith("weight", StringComparison.Ordinal) || key.EndsWith("weights", StringComparison.Ordinal)));

    // A known word with a currency before or after it, as in "Market Value USD".
    private static bool SpeaksOfValue(string name) => ColumnNames.Key(name) is { Length: > 4 } key
        && ((IsCurrency(key[^3..]) && Vocabulary.Says(key[..^3], Role.Amount))
            || (IsCurrency(key[..3]) && Vocabulary.Says(key[3..], Role.Amount)));

    private static bool IsCurrency(string key) =>
        key is "usd" or "eur" or "gbp" or "jpy" or "chf" or "cad" or "aud" or "cny" or "hkd" or "inr" or "sek";

    private static bool IsHeader(Line line, string? chosen) => line.Cells.Length > 1 && !HasNumbers(line)
        && ((chosen is not null && ColumnNames.Find(line.Cells, chosen) >= 0)
            || (Vocabulary.Best(line.Cells, Role.Asset) >= 0 && line.Cells.Any(IsHolding)));

    // A row of units belongs to the header above it.
    private static List<Line> WithUnits(List<Line> lines) =>
        lines is [Line names, Line units, _, ..] && !HasNumbers(units) && units.Cells.Any(cell => cell.Contains('%'))
            ? [new Line(units.Row, [.. names.Cells.Select((name, i) => Join(name, units[i]))]), .. lines[2..]]
            : lines;

    private static string Join(string name, string unit) =>
        unit.Contains('%') && !name.Contains('%') ? name + " %" : name;

    private static HoldingColumns? Choose(List<Line> lines, string file, ReadContext context)
    {
        if (WithUnits(lines) is not [Line header, Line first, ..])
        {
            return null;
        }

        string[] names = header.Cells;
        string place = Wording.Place(file, header.Row);
        int[] all = [.. Enumerable.Range(0, names.Length)];
        int asset = Vocabulary.Best(names, Role.Asset) is >= 0 and int known ? known
            : names.Length == 2 ? (IsHolding(names[0]) && !IsHolding(names[1]) ? 1 : 0)
            : all.FirstOrDefault(column => !NumberText.IsNumber(first[column]) && first[column] != "");

        // "Holding" may name the asset, so a column of text is no candidate while there is another.
        string[] candidates = Array.ConvertAll(all, column => column != asset
            && (names.Length == 2 || NumberText.IsNumber(first[column]) || NumberText.IsMissing(first[column])
                || Vocabulary.Says(names[column], Role.Weight)) ? names[column] : "");
        HoldingColumns columns =
            Pick(new HoldingColumns(names, asset, 1 - asset) { Row = header.Row }, candidates, place, context);
        ColumnNames.CheckDistinct(names, [asset, columns.Weight], place);
        bool others = candidates.Count(name => name != "") > 1;
        if (columns.Price is { } price)
        {
            context.Warnings.Add($"{file}: there is no column of weights or values, so each amount is "
                + $"{Wording.Quote(names[columns.Weight])} times {Wording.Quote(names[price])}. That takes one "
                + "currency, and no multiplier.");
        }
        else if (others || columns.IsPercent
            || (context.Format.WeightColumn is { } named && ColumnNames.Find(names, named) < 0))
        {
            context.Notes.Add($"{file}: weights are from column {Wording.Quote(names[columns.Weight])}"
                + (columns.IsPercent ? ", in percent" : "")
                + (others ? "; FileFormat.WeightColumn picks another." : "."));
        }

        return columns;
    }

    private static HoldingColumns Pick(HoldingColumns columns, string[] candidates, string place, ReadContext context)
    {
        // A benchmark of two columns may be read beside a portfolio that needs the flag.
        if (context.Format.WeightColumn is { } named
            && (candidates.Length > 2 || ColumnNames.Find(candidates, named) >= 0))
        {
            return columns with { Weight = ColumnNames.Require(candidates, named, "FileFormat.WeightColumn", place) };
        }

        int weight = Vocabulary.Best(candidates, Role.Weight);
        weight = weight >= 0 ? weight : Array.FindIndex(candidates, SpeaksOfWeight);
        weight = weight >= 0 ? weight : Vocabulary.Best(candidates, Role.Amount);
        weight = weight >= 0 ? weight : Array.FindIndex(candidates, SpeaksOfValue);
        int price = Vocabulary.Best(candidates, Role.Close, Role.Price);
        int shares = Vocabulary.Best(candidates, Role.Shares), position = Vocabulary.Best(candidates, Role.Position);
        if (weight >= 0 || (position >= 0 && (price < 0 || shares >= 0)))
        {
            return columns with { Weight = weight >= 0 ? weight : position };
        }

        if (shares >= 0 && price >= 0)
        {
            return columns with { Weight = shares, Price = price };
        }

        if (Math.Max(shares, position) is >= 0 and int count)
        {
            throw new DataFileException($"{place}: {Wording.Quote(candidates[count])} looks like numbers of shares, "
                + "and risk needs weights or amounts. Add a column 'value' with shares times price, or if these are "
                + $"amounts, give FileFormat.WeightColumn {Wording.Quote(candidates[count])}.");
        }

        return candidates.Length == 2 ? columns : throw new DataFileException(candidates.All(name => name == "")
            ? $"{place}: no column holds numbers. Add a column 'weight'."
            : $"{place}: it is not clear which column holds the weights. Give FileFormat.WeightColumn one of "
                + $"{Wording.Names(candidates)}.");
    }
}
