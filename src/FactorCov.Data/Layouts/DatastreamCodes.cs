using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>Datastream's names for an asset and a field: U:IBM(RI) beside U:IBM(MV).</summary>
internal static partial class DatastreamCodes
{
    // The total return index, and then the prices.
    private static readonly string[] Preferred = ["RI", "P", "P#T", "P#S", "PI", "UP"];

    public static Layout? Find(Evidence table)
    {
        Match[] codes = Array.ConvertAll(table.NamesOf(table.Named), name => Code().Match(name));
        string[] assets = Array.ConvertAll(codes, code => code.Groups["asset"].Value);
        string[] fields = Array.ConvertAll(codes, code => code.Groups["field"].Value);
        if (!codes.All(code => code.Success) || !FieldGrid.Repeats(assets) || !fields.Intersect(Preferred).Any()
            || assets.Any(Vocabulary.IsSurelyField))
        {
            return null;
        }

        string field = table.Request.ValueColumn is null ? Preferred.First(fields.Contains) : table.Choose(fields);
        if (table.Request.ValueColumn is null)
        {
            table.Note($"values are from the field {Wording.Quote(field)}; DataOptions.ValueColumn picks another.");
        }

        return new FieldGrid(table.Named, assets, fields).Take(table, field);
    }

    [GeneratedRegex(@"^(?<asset>.+)\((?<field>[A-Z][A-Z0-9#]{0,7})\)(~\S+)?$")]
    private static partial Regex Code();
}
