using System.Globalization;

namespace FactorCov.Data;

/// <summary>The spellings of one number, and of a missing one.</summary>
internal static class NumberText
{
    /// <summary>How the cell starts in which Datastream says why it has no data.</summary>
    public const string DatastreamError = "$$ER";

    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private const int Longest = 128;
    private const string Currencies = "$€£¥ \u00A0";
    private const string GroupMarks = "'’ \u00A0\u202F\u2009";

    private static readonly string[] MissingWords =
    [
        "", "NA", "NaN", "null", "N/A", "N.A.", "-NaN", "None", "<NA>", "\\N", ".", "-", "--", "–", "—",
        "#N/A", "#N/A N/A", "#N/A Invalid Security", "#N/A Field Not Applicable", "#NA", "#NV",
        "#N/A History", "#N/A Sec", "#N/A Fld", "#N/A Not Applicable", "#ERROR",
    ];

    /// <summary>Whether the text says "no value", in words or as one of CRSP's letter codes.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string word in MissingWords)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return text.StartsWith(DatastreamError)
            || (text is [_] or ['.', _] && "ABCDEPST".Contains(char.ToUpperInvariant(text[^1])));
    }

    public static bool IsNumber(ReadOnlySpan<char> text) =>
        TryParse(text, DecimalMark.Point, out _) || TryParse(text, DecimalMark.Comma, out _);

    /// <summary>The only mark under which the text is a number, or Auto if it shows nothing.</summary>
    public static DecimalMark MarkOf(ReadOnlySpan<char> text) =>
        (TryParse(text, DecimalMark.Point, out _), TryParse(text, DecimalMark.Comma, out _)) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => DecimalMark.Auto,
        };

    public static bool HasPercentSign(ReadOnlySpan<char> text) => text.TrimEnd(')').EndsWith('%');

    /// <summary>Parses a finite number, correctly rounded. A percent sign divides by 100 unless it is kept.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value, bool keepPercent = false)
    {
        if (mark == DecimalMark.Point && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value);
        }

        value = 0;
        return text.Length is > 0 and <= Longest && TryParseDressed(text, mark, keepPercent, out value);
    }

    private static bool TryParseDressed(ReadOnlySpan<char> text, DecimalMark mark, bool keepPercent, out double value)
    {
        value = 0;
        bool percent = HasPercentSign(text) && !keepPercent;
        text = Undress(text, out bool negative);
        (char point, char group) = mark == DecimalMark.Comma ? (',', '.') : ('.', ',');
        int end = text.IndexOfAny(point, 'e', 'E');
        ReadOnlySpan<char> whole = end < 0 ? text : text[..end], rest = text[whole.Length..];
        Span<char> plain = stackalloc char[Longest + 3];
        if (!TryUngroup(whole, group, plain, out int length) || rest.Contains(group))
        {
            return false;
        }

        rest.Replace(plain.Slice(length, rest.Length), point, '.');
        length += rest.Length;

        // Moving the exponent makes 1.1% the very double that 0.011 is; dividing by 100 does not.
        bool shifted = percent && !rest.ContainsAny('e', 'E');
        if (shifted)
        {
            "e-2".CopyTo(plain[length..]);
            length += 3;
        }

        bool parsed = double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out value);
        value = (negative ? -value : value) / (percent && !shifted ? 100 : 1);
        return parsed && double.IsFinite(value);
    }

    // Strips a sign, an accountant's brackets, a currency and a percent sign.
    private static ReadOnlySpan<char> Undress(ReadOnlySpan<char> text, out bool negative)
    {
        text = text.Trim(Currencies);
        negative = text is ['(', .., ')'] or ['-' or '−' or '–', ..] or [.., '-'];
        text = text switch
        {
            ['(', .. var inner, ')'] => inner,
            ['-' or '−' or '–' or '+', .. var unsigned] => unsigned,
            [.. var unsigned, '-'] => unsigned,
            _ => text,
        };
        return (text.EndsWith('%') ? text[..^1].TrimEnd() : text).Trim(Currencies);
    }

    // Groups must look like thousands, which is what keeps 1,5 and 0,125 from being read as 15 and 125.
    private static bool TryUngroup(ReadOnlySpan<char> whole, char group, Span<char> digits, out int length)
    {
        length = 0;
        int run = 0;
        bool grouped = false;
        foreach (char c in whole)
        {
            if (char.IsAsciiDigit(c))
            {
                digits[length++] = c;
                run++;
            }
            else if ((c == group || GroupMarks.Contains(c))
                && (grouped ? run is 2 or 3 : run is >= 1 and <= 3 && whole[0] != '0'))
            {
                (grouped, run) = (true, 0);
            }
            else
            {
                return false;
            }
        }

        return !grouped || run == 3;
    }
}
