using System.Text.Json;

namespace FactorCov.Data;

/// <summary>
/// Parquet keeps instants in UTC. pandas and Arrow note beside them the zone in which they were meant.
/// </summary>
internal sealed class ParquetZones(IReadOnlyDictionary<string, string> metadata, string file, ReadContext context)
{
    /// <summary>The zone of a column of instants, or null if it is UTC or the file names none.</summary>
    public TimeZoneInfo? Of(string column)
    {
        string? name = (FromPandas(column) ?? FromArrow(column))?.Replace("dateutil/", "", StringComparison.Ordinal);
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

    private string? FromArrow(string column) => metadata.TryGetValue("ARROW:schema", out string? text)
        ? new ArrowSchema(Convert.FromBase64String(text)).ZoneOf(column)
        : null;

    private static JsonElement? Member(JsonElement? element, string name) =>
        element is { ValueKind: JsonValueKind.Object } parent && parent.TryGetProperty(name, out JsonElement member)
            ? member
            : null;
}
