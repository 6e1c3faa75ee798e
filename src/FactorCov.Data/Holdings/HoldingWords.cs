using System.Text.RegularExpressions;

namespace FactorCov.Data;

/// <summary>What the names and cells of a book say, where that takes a pattern and not a word.</summary>
internal static partial class HoldingWords
{
    public static bool IsHolding(string name) => IsWeight(name) || IsValue(name)
        || Vocabulary.Says(name, Role.Position | Role.Shares);

    public static bool IsWeight(string name) => name == "%" || Vocabulary.Says(name, Role.Weight)
        || (name.Length <= 30 && Weight().IsMatch(ColumnNames.Key(name)));

    public static bool IsPercent(string name) => name.AsSpan().ContainsAny('%', '％')
        || (ColumnNames.Key(name) is var key && (key.Contains("percent") || key.Contains("pct")));

    public static bool IsValue(string name) => Vocabulary.Says(name, Role.Amount) || Qualifier(name) is not null;

    /// <summary>Whether a value's name gives its currency, as "Value in EUR" and "Base Market Value" do.</summary>
    public static bool IsInOneCurrency(string name) =>
        Qualifier(name) is { } unit && !unit.StartsWith("local", StringComparison.Ordinal);

    /// <summary>1 for long, -1 for short, and 0 for any other text.</summary>
    public static int SignOf(string side) => ColumnNames.Key(side) switch
    {
        "long" or "l" or "buy" or "b" or "bought" or "kauf" or "achat" or "多" or "買" => 1,
        "short" or "s" or "sell" or "sold" or "sellshort" or "shortsell" or "ss" or "verkauf" or "vente" or "空"
            or "売" => -1,
        _ => side is "1" or "+1" or "+" ? 1 : side is "-1" ? -1 : 0,
    };

    /// <summary>Columns whose "long" or "sell" is about something else than the holding.</summary>
    [GeneratedRegex("term|period|duration|maturity|tenor|horizon|rating|recommend|consensus|signal|view|tax")]
    public static partial Regex NoSide();

    [GeneratedRegex(
        @"^cash\b|\bcash$|\bcash (fund|balance|reserves?|sweep)|\bmoney (market|mkt|fund)|\bmmf\b|\bsweep\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    public static partial Regex Cash();

    /// <summary>A title above one side of a book, or a column for one side, by its key.</summary>
    [GeneratedRegex("^(is)?(?<side>long|short)s?(positions?|holdings|book|stocks|equities|flag|qty|quantity|shares"
        + "|mv|marketvalue|value|weight)?$")]
    public static partial Regex OneSide();

    // The currency, or the word for one, that stands before or after a known name of values.
    private static string? Qualifier(string name)
    {
        string key = ColumnNames.Key(name);
        return new[] { UnitLast().Match(key), UnitFirst().Match(key) }
            .Where(match => match.Success && Vocabulary.Says(match.Groups["name"].Value, Role.Amount))
            .Select(match => match.Groups["unit"].Value)
            .FirstOrDefault(unit => unit.Length > 3 || CurrencyCodes.IsKnown(unit));
    }

    [GeneratedRegex("^weight(?!ed)|weights?$")]
    private static partial Regex Weight();

    [GeneratedRegex("^(?<name>.+?)(in|en)?(?<unit>(base|local|account|fund)(currency|ccy)?|[a-z]{3})$")]
    private static partial Regex UnitLast();

    [GeneratedRegex("^(?<unit>(base|local)(currency|ccy)?|[a-z]{3})(?<name>.+)$")]
    private static partial Regex UnitFirst();
}
