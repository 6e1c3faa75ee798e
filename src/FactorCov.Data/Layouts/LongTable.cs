namespace FactorCov.Data;

/// <summary>A table with a row for each date and asset, and perhaps for each field.</summary>
internal static class LongTable
{
    public static Layout? Find(Evidence table)
    {
        if (table.Header.IsAbsent && table.Request.AssetColumn is null)
        {
            return null;
        }

        int? fields = FindFieldColumn(table);
        int[] others = Array.FindAll(table.Named, column => column != fields);
        int? assets = table.Request.AssetColumn is { } named
            ? ColumnNames.Require(table.Header.Names, named, "DataOptions.AssetColumn", table.Place)
            : table.Request.OneSeries ? null : ByName(table, others) ?? ByContent(table, others);
        int[] values = Array.FindAll(others, column => column != assets);
        if ((assets ?? fields) is not { } key || values.Length == 0)
        {
            return null;
        }

        string names = Wording.Quote(table.Header.NameOf(key));
        string remark = assets is null || table.Request.Content == Content.Factors
            ? ""
            : $" The assets are taken from {names}; DataOptions.AssetColumn picks another.";
        string field = fields is { } column
            ? table.Choose(table.Preview.Distinct(column))
            : table.Choose(table.NamesOf(values), remark);
        int value = fields is null ? Array.IndexOf(table.Header.Names, field) : ValueColumn(table, values)!.Value;
        ColumnNames.CheckDistinct(table.Header.Names, [value, key], table.Place);
        if (assets is not null)
        {
            table.Note($"a long table, with names in column {names}.");
        }

        return new Layout([value], [table.Request.Stem]) { Field = field, AssetColumn = assets, FieldColumn = fields };
    }

    // A melted table names the field in each row, and has one column of values.
    private static int? FindFieldColumn(Evidence table)
    {
        if (table.Named.Length > Preview.Leading || table.Request.Content == Content.Factors)
        {
            return null;
        }

        foreach (int column in table.Named)
        {
            if (IsText(table, column) && table.FirstRow[column].ToString() is var first
                && Vocabulary.ExactRoleOf(first).HasAny(Role.Field)
                && ColumnNames.Key(table.Header[column]) != ColumnNames.Key(table.Request.AssetColumn ?? "")
                && ValueColumn(table, table.Named) is not null
                && table.Preview.Distinct(column) is { Length: > 1 } fields
                && fields.Count(field => Vocabulary.Says(field, Role.Field)) * 2 > fields.Length
                && !fields.All(Vocabulary.CouldBeTicker)
                && fields.Any(field => Vocabulary.Says(field, Role.Series)))
            {
                return column;
            }
        }

        return null;
    }

    private static int? ValueColumn(Evidence table, int[] columns) =>
        Array.FindAll(columns, c => !IsText(table, c) && !table.Roles[c].HasAny(Role.Asset)) is [int only]
            ? only
            : null;

    private static int? ByName(Evidence table, int[] columns)
    {
        int[] known = Array.FindAll(columns, column => table.Roles[column].HasAny(Role.Asset));
        if (Vocabulary.Best(table.NamesOf(known), Role.Asset) is not (>= 0 and int best))
        {
            return null;
        }

        int column = known[best];
        if (table.FirstRow[column].IsEmpty)
        {
            return HasValues(table) && table.Preview.IsText(column) ? column : null;
        }

        // A stock with the ticker ID has fractions under its name; a column of identifiers does not.
        bool identifies = IsWhole(table, column) && (HasValues(table) || columns.Length == 2)
            && (!Vocabulary.CouldBeTicker(table.Header[column]) || !table.Preview[column].Any(IsFraction));
        return identifies || IsText(table, column) ? column : null;
    }

    // Dates repeat in a long table, and the column of assets tells their rows apart.
    private static int? ByContent(Evidence table, int[] columns)
    {
        if (columns.Length is < 2 or > Preview.Leading)
        {
            return null;
        }

        bool hasValues = HasValues(table);
        int[] unknown = Array.FindAll(columns, column => !table.Roles[column].HasAny(Role.Field));
        int[] texts = Array.FindAll(unknown, column => IsText(table, column) && table.Preview.IsText(column));
        int[] numbers = Array.FindAll(unknown, column => hasValues && IsWhole(table, column)
            && !texts.Contains(column) && !table.Preview[column].Any(IsFraction) && Groups(table, column));
        if (texts.Length + numbers.Length == 0)
        {
            return null;
        }

        if (table.Preview.TellApart(table.Dates.Main, [.. texts, .. numbers]) is { } different)
        {
            // One row typed twice, with another remark, does not make a table long.
            return different is [int first, ..] && (hasValues || Groups(table, first)) ? first : null;
        }

        // One asset, or several in turn. Beside a bar, a lone text is more often its currency.
        // Beside other series, Value is a style and not a field.
        bool isWide = !table.HasAny(Role.Series) && unknown.Except(texts).Any(c => table.Preview[c].Any(IsFraction));
        return hasValues && !isWide && texts is [int only] && Runs(table.Preview[only]) && !OneAsset.HasBarNames(table)
            ? only
            : null;
    }

    private static bool HasValues(Evidence table) => table.HasAny(Role.Series | Role.Value);

    // Whether the first rows are sorted by the column, or have the same dates over and over.
    private static bool Groups(Evidence table, int column) => Runs(table.Preview[column])
        || (table.Preview[table.Dates.Main.Column] is var dates && dates.Distinct().Count() * 2 <= dates.Length);

    private static bool Runs(string[] cells) =>
        cells.Skip(1).Zip(cells).Count(pair => pair.First != pair.Second) * 2 < cells.Length;

    private static bool IsText(Evidence table, int column) =>
        !NumberText.IsNumber(table.FirstRow[column]) && !NumberText.IsMissing(table.FirstRow[column]);

    private static bool IsWhole(Evidence table, int column) =>
        table.FirstRow[column] is { IsEmpty: false } cell && !cell.ContainsAny('.', ',');

    private static bool IsFraction(string cell) => cell.AsSpan().ContainsAny('.', ',') && NumberText.IsNumber(cell);
}
