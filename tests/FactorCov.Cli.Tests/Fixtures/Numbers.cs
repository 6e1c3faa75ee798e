using System.Globalization;
using System.Text.RegularExpressions;

namespace FactorCov.Cli.Tests;

/// <summary>Parts a text into its numbers and the rest, so that the numbers can be compared with a tolerance.</summary>
internal static partial class Numbers
{
    public static double[] In(string text) =>
        [.. Number().Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    public static string Without(string text) => Number().Replace(text, "#");

    [GeneratedRegex(@"(?<![\w.])-?\d+(,\d{3}(?![\d.]))*(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();
}
