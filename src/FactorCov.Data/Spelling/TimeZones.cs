using System.Globalization;

namespace FactorCov.Data;

/// <summary>Time zones by the names that files and users give them.</summary>
internal static class TimeZones
{
    /// <summary>The zone for Europe/Berlin or +01:00, or null if this machine does not know it.</summary>
    public static TimeZoneInfo? Find(string name)
    {
        if (name is ['+' or '-', .. string size]
            && TimeSpan.TryParseExact(
                size, [@"hh\:mm", "hhmm", "hh"], CultureInfo.InvariantCulture, out TimeSpan offset))
        {
            return offset.TotalHours > 14
                ? null
                : TimeZoneInfo.CreateCustomTimeZone(name, name[0] == '-' ? -offset : offset, name, name);
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone) ? zone : null;
    }

    /// <summary>The zone that the user gave, if any.</summary>
    public static TimeZoneInfo? Chosen(ReadContext context, string file) => context.Format.TimeZone is { } name
        ? Find(name) ?? throw new DataFileException(
            $"{file}: FileFormat.TimeZone {Wording.Quote(name)} is unknown on this machine. Give an offset such as "
                + "+09:00.")
        : null;
}
