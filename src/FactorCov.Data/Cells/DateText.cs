using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>A date and time as written, with its offset from UTC if it has one.</summary>
internal readonly record struct Stamp(DateTime Clock, TimeSpan? Offset = null);

/// <summary>The spellings of one date. A month or a year stands for its last day.</summary>
internal static partial class DateText
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    // Separators are reduced to one space before these are tried.
    private static readonly string[] Days =
    [
        "yyyy M d", "yyyyMMdd", "d MMM yyyy", "dMMMyyyy", "MMM d yyyy", "d MMMM yyyy", "MMMM d yyyy", "yyyy MMM d",
        "d MMM yy", "dMMMyy", "MMM d yy", "ddd d MMM yyyy", "ddd MMM d yyyy", "dddd MMMM d yyyy", "dddd d MMMM yyyy",
    ];

    private static readonly string[] Months = ["yyyy M", "yyyyMM", "M yyyy", "MMM yyyy", "MMMM yyyy", @"yyyy\MM"];
    private static readonly string[] DayFirst = ["d M yyyy", "d M yy"];
    private static readonly string[] MonthFirst = ["M d yyyy", "M d yy"];

    private static readonly string[] Times =
        ["H:mm", "H:mm:ss.FFFFFFF", "HHmmss", "h:mm tt", "h:mm:ss.FFFFFFF tt", "h:mmtt", "h:mm:sstt"];

    public static bool IsDate(ReadOnlySpan<char> text) =>
        Parse(text, DateOrder.MonthFirst) is not null || Parse(text, DateOrder.DayFirst) is not null;

    /// <summary>Whether the text is a date and could not be a mere number, as 20240131 could.</summary>
    public static bool IsPlainlyDate(ReadOnlySpan<char> text) => !NumberText.IsNumber(text) && IsDate(text);

    public static Stamp? Parse(ReadOnlySpan<char> text, DateOrder order)
    {
        if (text.Length is < 4 or > 64 || !text.ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        string written = text.ToString();
        if (Counted().IsMatch(written))
        {
            return FromCount(written);
        }

        Match parts = Parts().Match(written);
        if (!parts.Success || ParseDay(parts.Groups["day"].Value, order) is not { Year: >= 1600 and < 2300 } day)
        {
            return null;
        }

        if (!parts.Groups["time"].Success)
        {
            return new Stamp(day);
        }

        string clock = parts.Groups["time"].Value + parts.Groups["half"].Value;
        return TimeOnly.TryParseExact(clock, Times, Culture, DateTimeStyles.AllowInnerWhite, out TimeOnly time)
            ? new Stamp(day + time.ToTimeSpan(), ParseOffset(parts))
            : null;
    }

    private static DateTime? ParseDay(string text, DateOrder order)
    {
        text = Gaps().Replace(text, " ").TrimEnd();
        if (Exact(text, Days) is { } day)
        {
            return day;
        }

        return Exact(text, order == DateOrder.DayFirst ? DayFirst : MonthFirst)
            ?? (Exact(text, Months) is { Year: < 9999 } month ? month.AddMonths(1).AddDays(-1) : null);
    }

    private static DateTime? Exact(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Culture, DateTimeStyles.None, out DateTime date) ? date : null;

    // The number of digits tells a year, an Excel serial, and Unix seconds and milliseconds apart.
    private static Stamp? FromCount(string text)
    {
        double count = double.Parse(text.Replace(',', '.'), Culture);
        return count switch
        {
            >= 1800 and < 2200 when text.Length == 4 => new Stamp(new DateTime((int)count, 12, 31)),
            >= 10_000 and < 80_000 => new Stamp(new DateTime(1899, 12, 30).AddSeconds(Math.Round(count * 86_400))),
            >= 1e8 and < 4e9 => new Stamp(DateTime.UnixEpoch.AddSeconds(count), TimeSpan.Zero),
            >= 4e11 and < 4e12 => new Stamp(DateTime.UnixEpoch.AddMilliseconds(count), TimeSpan.Zero),
            _ => null,
        };
    }

    private static TimeSpan? ParseOffset(Match parts)
    {
        if (!parts.Groups["sign"].Success)
        {
            return parts.Groups["utc"].Success ? TimeSpan.Zero : null;
        }

        int hours = int.Parse(parts.Groups["hours"].Value, Culture);
        int minutes = parts.Groups["minutes"] is { Success: true } given ? int.Parse(given.Value, Culture) : 0;
        TimeSpan size = new(hours, minutes, 0);
        return parts.Groups["sign"].Value == "-" ? -size : size;
    }

    [GeneratedRegex(@"^([0-9]{4}|[0-9]{5}([.,][0-9]+)?|[0-9]{9,10}|[0-9]{12,13})\z")]
    private static partial Regex Counted();

    [GeneratedRegex(@"[-/.,\s]+")]
    private static partial Regex Gaps();

    [GeneratedRegex(
        """
        ^(?<day>[^:]+?)
        (
            [T\s:_]+ (?<time>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,7})?)? | (?<=T)[0-9]{6}) ((?<=\.[0-9]{7})[0-9]+)?
            (?<half>\s?[AP]M)? \s* (?<utc>Z|UTC|GMT)? ((?<sign>[+-])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)?
        )?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
        | RegexOptions.ExplicitCapture)]
    private static partial Regex Parts();
}
