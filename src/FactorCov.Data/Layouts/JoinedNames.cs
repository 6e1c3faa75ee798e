namespace FactorCov.Data;

/// <summary>Names that each hold an asset and a field: AAPL_Close, Close (AAPL), ('Close', 'AAPL').</summary>
internal static class JoinedNames
{
    private static readonly char[] Joints = "_.:|/-()[], ".ToCharArray();

    public static Layout? Find(Evidence table)
    {
        string[] names = table.NamesOf(table.Named);
        if (names.Count(name => FirstJoint(name) >= 0) * 2 <= names.Length
            || (table.Request.ValueColumn is { } whole && ColumnNames.Find(names, whole) >= 0))
        {
            return null;
        }

        if (Array.TrueForAll(names, IsTuple))
        {
            FieldGrid[] levels = BothWays(table, Array.ConvertAll(names, SplitTuple));
            return FieldGrid.ByNames(table, levels)?.Choose(table) ?? FieldGrid.ByNumbers(table, levels);
        }

        FieldGrid known = BothWays(table, SplitAtFields(table, names))[0];
        if (FieldGrid.ByNames(table, known) is not null && NamesAssets(table, known))
        {
            return known.Choose(table);
        }

        Parts[] atLast = Array.ConvertAll(names, name => Split(name, LastJoint(name)));
        Parts[] atFirst = Array.ConvertAll(names, name => Split(name, FirstJoint(name)));
        return FieldGrid.ByNumbers(table, [.. BothWays(table, atLast), .. BothWays(table, atFirst)]);
    }

    private static FieldGrid[] BothWays(Evidence table, Parts[] names)
    {
        string[] assets = Array.ConvertAll(names, n => n.Asset), fields = Array.ConvertAll(names, n => n.Field);
        return [new(table.Named, assets, fields), new(table.Named, fields, assets)];
    }

    private static bool NamesAssets(Evidence table, FieldGrid grid)
    {
        ILookup<bool, string> byField = grid.Assets.Index().ToLookup(a => grid.Fields[a.Index] != "", a => a.Item);
        int split = byField[true].Count(), assets = byField[true].Distinct().Count();

        // With one field each, the names stay as they are written. One known word may be part of a fund's name.
        bool hasSeveralEach = grid.Fields.Distinct().Count(name => IsField(table, name)) > 1
            ? split + 1 >= 2 * assets
            : split >= 2 * assets && grid.IsFull;

        // "Close (USD)", "Bid Close" and "Close.1" beside "Close" name no asset.
        return hasSeveralEach && split * 2 > grid.Columns.Length
            && !(assets == 1 && OneAsset.HasFieldNames(table))
            && !byField[true].All(Vocabulary.IsSurelyField)
            && !byField[false].Any(Vocabulary.IsSurelyField);
    }

    private static bool IsField(Evidence table, string word) => Vocabulary.ExactRoleOf(word).HasAny(Role.Field)
        || (table.Request.ValueColumn is { } named && ColumnNames.Key(word) == ColumnNames.Key(named));

    // Each name loses its longest known field, from the end or from the start, whichever suits more of them.
    private static Parts[] SplitAtFields(Evidence table, string[] names)
    {
        Parts[] after = Array.ConvertAll(names, name => Search(name, fieldLast: true, n => IsField(table, n.Field)));
        Parts[] before = Array.ConvertAll(names, name => Search(name, fieldLast: false, n => IsField(table, n.Field)));
        bool last = after.Count(name => name.Field != "") >= before.Count(name => name.Field != "");
        Parts[] parts = last ? after : before;

        // The other names are split at an asset that these have shown. An asset with one field, where others have
        // more, is rather the rest of a longer field, as in AAPL_Rolling_Close.
        KeyValuePair<string, int>[] uses = [.. parts.Where(name => name.Field != "").CountBy(name => name.Asset)];
        int fewest = uses.Length == 1 || uses.Any(use => use.Value > 1) ? 2 : 1;
        HashSet<string> assets = [.. uses.Where(use => use.Value >= fewest).Select(use => use.Key)];
        for (int index = 0; index < parts.Length; index++)
        {
            if (!assets.Contains(parts[index].Asset)
                && Search(names[index], last, name => assets.Contains(name.Asset)) is { Field: not "" } longer)
            {
                parts[index] = longer;
            }
        }

        return parts;
    }

    // Tries the longest field first. A name that no split fits, or that is itself a field, has none.
    private static Parts Search(string name, bool fieldLast, Func<Parts, bool> fits)
    {
        bool isWhole = Vocabulary.ExactRoleOf(name).HasAny(Role.Field);
        for (int step = 1; step < name.Length - 1 && !isWhole; step++)
        {
            int joint = fieldLast ? step : name.Length - 1 - step;
            if (IsJoint(name[joint]) && Split(name, joint) is { Asset: not "", Field: not "" } halves
                && (fieldLast ? halves : new Parts(halves.Field, halves.Asset)) is var parts && fits(parts))
            {
                return parts;
            }
        }

        return new Parts(name, "");
    }

    // A pair as Python prints one, or as polars does.
    private static bool IsTuple(string name) => name is ['(' or '{', '\'' or '"', .., ')' or '}'] && name.Contains(',');

    private static Parts SplitTuple(string name) =>
        name.IndexOf($"{name[1]},", 2, StringComparison.Ordinal) is > 0 and int quote
            ? new Parts(name[2..quote], name[(quote + 2)..^1].Trim().Trim('\'', '"'))
            : new Parts(name, "");

    private static bool IsJoint(char c) => !char.IsLetterOrDigit(c) && Array.IndexOf(Joints, c) >= 0;

    private static int FirstJoint(string name) => Array.FindIndex(name.ToCharArray(), IsJoint);

    private static int LastJoint(string name) => Array.FindLastIndex(name.TrimEnd(Joints).ToCharArray(), IsJoint);

    private static Parts Split(string name, int joint) =>
        joint < 0 ? new Parts(name, "") : new Parts(name[..joint].Trim(Joints), name[joint..].Trim(Joints));

    private sealed record Parts(string Asset, string Field);
}
