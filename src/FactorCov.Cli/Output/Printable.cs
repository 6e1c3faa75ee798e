using System.Text;

namespace FactorCov.Cli;

/// <summary>Spells out the characters in users' names that would steer a terminal or reorder a line.</summary>
internal static class Printable
{
    public static string Line(string text)
    {
        StringBuilder line = new(text.Length);
        foreach (char c in text)
        {
            bool steers = char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            _ = steers ? line.Append(Invariant($"\\u{(int)c:x4}")) : line.Append(c);
        }

        return line.ToString();
    }

    /// <summary>Keeps the line ends, and the indent with which the argument parser lists choices.</summary>
    public static string Lines(string text) => string.Join(
        '\n', text.Replace("\n\t", "\n  ", StringComparison.Ordinal).Split(["\r\n", "\n"], default).Select(Line));
}
