using System.Globalization;
using System.Text.Json;

namespace FactorCov.Cli;

/// <summary>Makes flags that parse alike in every locale. One that is not given has the value null.</summary>
internal static class Flag
{
    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static Option<bool> Json() => Switch("--json", "Print one JSON object instead of tables.");

    public static Option<string?> Text(string name, string value, string description, bool required = false)
    {
        Option<string?> flag = new(name) { HelpName = value, Description = description, Required = required };
        flag.Validators.Add(result =>
        {
            // The parser would take the next flag, or an unset shell variable, for the value.
            if (result.Tokens is [{ Value: "" or ['-', '-', ..] }])
            {
                result.AddError($"{name} needs a value: {name} {value}.");
            }
        });
        return flag;
    }

    public static Option<int?> Integer(string name, string value, string description) =>
        Parsed(name, value, description, "a whole number", ToInteger);

    public static Option<double?> Number(string name, string value, string description) =>
        Parsed(name, value, description, "a number such as 0.5", ToNumber);

    public static Option<DateOnly?> Date(string name, string description) =>
        Parsed<DateOnly>(name, "DATE", description, "a date such as 2024-01-31", text => DateOnly.TryParseExact(
            text, ["yyyy-MM-dd", "yyyyMMdd"], CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date
            : null);

    /// <summary>One of an enumeration's members, written as <see cref="Word"/> does.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum => Choice(name, description, [.. Enum.GetValues<T>().Select(v => (Word(v), v))]);

    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
        where T : struct
    {
        string words = string.Join('|', choices.Select(choice => choice.Word));
        return Parsed(name, words, description, words, text => choices
            .Where(choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase))
            .Select(choice => (T?)choice.Value)
            .FirstOrDefault());
    }

    /// <summary>A flag whose <paramref name="parse"/> gives null for text that is not as expected.</summary>
    public static Option<T?> Parsed<T>(
        string name, string value, string description, string expected, Func<string, T?> parse)
        where T : struct => new(name)
        {
            HelpName = value,
            Description = description,
            CustomParser = result =>
            {
                T? parsed = parse(result.Tokens[0].Value);
                if (parsed is null)
                {
                    result.AddError($"{name} takes {expected}, not '{result.Tokens[0].Value}'.");
                }

                return parsed;
            },
        };

    /// <summary>The first of these that is on the command line.</summary>
    public static Option? FirstGiven(ParseResult arguments, IEnumerable<Option> flags) =>
        flags.FirstOrDefault(flag => arguments.GetResult(flag) is { Implicit: false });

    /// <summary>How a choice is written in flags and in JSON: <c>adaptive-lasso</c>.</summary>
    public static string Word(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static int? ToInteger(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value : null;

    public static double? ToNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value) ? value : null;
}
