using System.Text.RegularExpressions;

namespace FactorCov.Cli;

/// <summary>Spells out the characters in users' names that would steer a terminal or reorder a line.</summary>
internal static partial class Printable
{
    public static string Line(string text) =>
        Controls().Replace(text, match => Invariant($"\\u{(int)match.Value[0]:x4}"));

    public static string Lines(string text) => string.Join('\n', text.Split(["\r\n", "\n"], default).Select(Line));

    [GeneratedRegex(@"[\p{Cc}\u202A-\u202E\u2066-\u2069]")]
    private static partial Regex Controls();
}
