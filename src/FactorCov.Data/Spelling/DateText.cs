using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>A date and time as written, with its offset from UTC if it has one.</summary>
internal readonly record struct Stamp(DateTime Clock, TimeSpan? Offset = null);

/// <summary>The spellings of one date. A month, a quarter or a year stands for its last day.</summary>
internal static partial class DateText
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    // Separators are reduced to one space before these are tried.
    private static readonly string[] Days =
    [
        "yyyy M d", "yyyyMMdd", "d MMM yyyy", "dMMMyyyy", "MMM d yyyy", "d MMMM yyyy", "MMMM d yyyy", "yyyy MMM d",
        "d MMM yy", "dMMMyy", "MMM d yy", "ddd d MMM yyyy", "ddd MMM d yyyy", "dddd MMMM d yyyy", "dddd d MMMM yyyy",
        "yyyy MMMM d",
    ];

    private static readonly string[] Months =
        ["yyyy M", "yyyyMM", "M yyyy", "MMM yyyy", "MMMM yyyy", "yyyy MMM", "yyyy MMMM", @"yyyy\MM"];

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
        if (text.Length is < 4 or > 64 || !text.ContainsAnyInRange('0', '9') || !StartsLikeDate(text))
        {
            return null;
        }

        // The commonest spellings, and mere numbers, are settled without starting the patterns.
        if (text is [_, _, _, _, '-', _, _, '-', _, _]
            && FromParts(Whole(text[..4]), Whole(text[5..7]), Whole(text[8..])) is { } date)
        {
            return date;
        }

        int digits = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int other ? other : text.Length;

        // pandas makes floats of a column of whole numbers that has a gap.
        text = digits >= 6 && text[digits..] is ".0" ? text[..digits] : text;
        bool whole = digits == text.Length;
        bool fraction = !whole && text[digits..] is ['.' or ',', _, ..]
            && !text[(digits + 1)..].ContainsAnyExceptInRange('0', '9');
        return (digits, whole, fraction) switch
        {
            (8, true, _) => FromParts(Whole(text[..4]), Whole(text[4..6]), Whole(text[6..])),
            (4 or 5 or 9 or 10 or 12 or 13 or 16 or 19, true, _) or (5, _, true) => FromCount(text.ToString()),
            (1 or 2, _, true) when text.Length == digits + 5 => EndOfMonth(text[^4..], text[..digits]),
            (4, _, true) when text.Length <= 7 => EndOfMonth(text[..4], text[5..]),
            (6, true, _) => EndOfMonth(text[..4], text[4..]),
            (_, true, _) or (_, _, true) => null,
            _ => Match(text.ToString(), order),
        };
    }

    /// <summary>Whether the text is a time of day, with colons or as 093000.</summary>
    public static bool IsTime(ReadOnlySpan<char> text) =>
        TimeOnly.TryParseExact(text, Times, Culture, DateTimeStyles.AllowInnerWhite, out _);

    private static bool StartsLikeDate(ReadOnlySpan<char> text) => char.IsAsciiDigit(text[0])
        || "jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun".AsSpan()
            .Contains(text[..3], StringComparison.OrdinalIgnoreCase);

    private static int Whole(ReadOnlySpan<char> digits) =>
        int.TryParse(digits, NumberStyles.None, Culture, out int number) ? number : -1;

    private static Stamp? FromParts(int year, int month, int day) =>
        year is >= 1600 and < 2300 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new Stamp(new DateTime(year, month, day))
            : null;

    private static Stamp? EndOfMonth(ReadOnlySpan<char> year, ReadOnlySpan<char> month) =>
        FromParts(Whole(year), Whole(month), 1) is { } first ? new Stamp(first.Clock.AddMonths(1).AddDays(-1)) : null;

    private static Stamp? Match(string written, DateOrder order)
    {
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
        if (text is [_, _, _, _, 'Q', >= '1' and <= '4'] or [_, _, _, _, ' ', 'Q', >= '1' and <= '4'])
        {
            text = Invariant($"{text[..4]} {3 * (text[^1] - '0')}");
        }

        if (Exact(text, Days) is { } day)
        {
            return day;
        }

        return Exact(text, order == DateOrder.DayFirst ? DayFirst : MonthFirst)
            ?? (Exact(text, Months) is { Year: < 9999 } month ? month.AddMonths(1).AddDays(-1) : null);
    }

    private static DateTime? Exact(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Culture, DateTimeStyles.None, out DateTime date) ? date : null;

    // The number of digits tells a year, an Excel serial, and Unix times in each unit apart.
    private static Stamp? FromCount(string text)
    {
        double count = double.Parse(text.Replace(',', '.'), Culture);
        return count switch
        {
            >= 1800 and < 2200 when text.Length == 4 => new Stamp(new DateTime((int)count, 12, 31)),
            >= 10_000 and < 80_000 => new Stamp(new DateTime(1899, 12, 30).AddSeconds(Math.Round(count * 86_400))),
            >= 1e8 and < 4e9 => new Stamp(DateTime.UnixEpoch.AddSeconds(count), TimeSpan.Zero),
            >= 4e11 and < 4e12 => new Stamp(DateTime.UnixEpoch.AddMilliseconds(count), TimeSpan.Zero),
            >= 1e15 and < 4e15 => new Stamp(DateTime.UnixEpoch.AddTicks(10 * (long)count), TimeSpan.Zero),
            >= 1e18 and < 4e18 =>
                new Stamp(DateTime.UnixEpoch.AddTicks(long.Parse(text, Culture) / 100), TimeSpan.Zero),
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

    [GeneratedRegex(@"[-/.,\s年月日년월일]+")]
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
