using System.Globalization;

namespace FactorCov.Cli;

/// <summary>Numbers as people read them. JSON and CSV keep every digit instead.</summary>
internal static class Figure
{
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count with its noun, which takes an s in the plural.</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Four significant digits, with an exponent only for the very small and the very large.</summary>
    public static string Number(double value) => Beside(value, value);

    /// <summary>
    /// With the decimals that <see cref="Number"/> gives a larger figure, so that a column lines up, money has no
    /// fractions, and what is only rounding beside that figure reads as 0.
    /// </summary>
    public static string Beside(double value, double larger) => Math.Abs(larger) switch
    {
        >= 1e-6 and < 1e15 => Fixed(value, Math.Max(0, 3 - (int)Math.Floor(Math.Log10(Math.Abs(larger))))),
        _ => value == 0 ? "0" : value.ToString("0.000e0", CultureInfo.InvariantCulture),
    };

    /// <summary>So many decimals, and no minus sign on a value that rounds to zero.</summary>
    public static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString(Invariant($"N{decimals}"), CultureInfo.InvariantCulture);

    public static string Percent(double share, int decimals = 1) => $"{Fixed(100 * share, decimals)}%";

    public static string Duration(double seconds) => seconds switch
    {
        >= 1 => $"{Fixed(seconds, 2)} s",
        >= 1e-3 => $"{Fixed(seconds * 1e3, 1)} ms",
        >= 1e-6 => $"{Fixed(seconds * 1e6, 1)} µs",
        _ => $"{Fixed(seconds * 1e9, 0)} ns",
    };

    /// <summary>ISO 8601, with the time only if there is one.</summary>
    public static string? Date(DateTime? date) => date?.ToString(
        date.Value.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF",
        CultureInfo.InvariantCulture);
}
