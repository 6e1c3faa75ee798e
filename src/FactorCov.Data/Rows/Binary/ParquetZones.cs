using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>
/// Parquet keeps instants in UTC. pandas and Arrow note beside them the zone in which they were meant.
/// </summary>
internal sealed partial class ParquetZones(
    IReadOnlyDictionary<string, string> metadata, string file, ReadContext context)
{
    /// <summary>The zone of a column of instants, or null if it is UTC or the file names none.</summary>
    public TimeZoneInfo? Of(string column)
    {
        string? name = (FromPandas(column) ?? FromArrow())?.Replace("dateutil/", "", StringComparison.Ordinal);
        return name is null or "UTC" or "utc" or "Etc/UTC" or "+00:00"
            ? null
            : TimeZones.Find(name) ?? TimeZones.Chosen(context, file) ?? throw new DataFileException(
                $"{file}: column {Wording.Quote(column)} is in the time zone {Wording.Quote(name)}, which this machine "
                + "does not know. Give FileFormat.TimeZone its offset in summer, such as +02:00.");
    }

    private string? FromPandas(string column)
    {
        if (!metadata.TryGetValue("pandas", out string? text))
        {
            return null;
        }

        using JsonDocument pandas = JsonDocument.Parse(text);
        return Member(pandas.RootElement, "columns") is { ValueKind: JsonValueKind.Array } columns
            ? columns.EnumerateArray()
                .Where(entry => (Member(entry, "field_name") ?? Member(entry, "name"))?.ToString() == column)
                .Select(entry => Member(Member(entry, "metadata"), "timezone")?.GetString())
                .FirstOrDefault()
            : null;
    }

    // Arrow's schema is a FlatBuffer, in which a zone is a string that stands between its length and a zero.
    private string? FromArrow()
    {
        string schema =
            Encoding.Latin1.GetString(Convert.FromBase64String(metadata.GetValueOrDefault("ARROW:schema", "")));
        string[] zones = [.. Zone().Matches(schema).Select(match => match.Value).Distinct()];
        return zones is [string only] ? only : null;
    }

    private static JsonElement? Member(JsonElement? element, string name) =>
        element is { ValueKind: JsonValueKind.Object } parent && parent.TryGetProperty(name, out JsonElement member)
            ? member
            : null;

    [GeneratedRegex(
        @"(?<=\0\0\0)((Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+|[+-]\d\d:\d\d)(?=\0)")]
    private static partial Regex Zone();
}
