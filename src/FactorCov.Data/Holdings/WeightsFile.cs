using System.Diagnostics.CodeAnalysis;

namespace FactorCov.Data;

/// <summary>Reads a portfolio from a file of <c>asset,weight</c> rows, or from a fund's or a broker's export.</summary>
public static class WeightsFile
{
    /// <summary>
    /// Reads the weights as written, never rescaled. 25%, and 25 under a header with a percent sign, are 0.25. With two
    /// columns the header is optional. Sides, exchange rates and multipliers are applied, and accounts are added up.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives what was assumed or passed over, and what looks wrong.</param>
    /// <returns>Each asset's name and weight, in the order of the file.</returns>
    /// <exception cref="DataFileException">An asset repeats, a weight is missing, or reading fails.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameter.")]
    public static IReadOnlyList<KeyValuePair<string, double>> Read(
        string path, FileFormat? format = null, Action<string>? warn = null) => Read(path, format, warn, warn);

    /// <summary>Reads the weights, and keeps notes apart from warnings.</summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives what looks wrong, such as that the text is not UTF-8.</param>
    /// <param name="note">Receives which column was taken, and which rows were passed over.</param>
    /// <returns>Each asset's name and weight, in the order of the file.</returns>
    /// <exception cref="DataFileException">An asset repeats, a weight is missing, or reading fails.</exception>
    public static IReadOnlyList<KeyValuePair<string, double>> Read(
        string path, FileFormat? format, Action<string>? warn, Action<string>? note) =>
        Read(path, format, warn, note, alphas: false);

    /// <summary>
    /// Reads expected returns from rows of <c>asset,alpha</c>. Weights, sides and currencies beside them play no part.
    /// </summary>
    /// <inheritdoc cref="Read(string, FileFormat, Action{string}, Action{string})" path="/param"/>
    /// <exception cref="DataFileException">An asset repeats, a number is missing, or reading fails.</exception>
    public static IReadOnlyList<KeyValuePair<string, double>> ReadAlphas(
        string path, FileFormat? format = null, Action<string>? warn = null, Action<string>? note = null) =>
        Read(path, format, warn, note, alphas: true);

    private static List<KeyValuePair<string, double>> Read(
        string path, FileFormat? format, Action<string>? warn, Action<string>? note, bool alphas) =>
        Sections.ReadFirst(path, format, warn, note, (sheet, context) =>
        {
            if (HoldingHeader.Find(sheet, alphas, context) is not { } columns
                || HoldingRows.Read(sheet, columns) is not [_, ..] holdings)
            {
                return null;
            }

            Valuation.Apply(holdings, columns);
            return Netting.Of(holdings, columns);
        })
        ?? throw new DataFileException(
            $"{InputFile.NameOf(path)}: there are no weights. Write a row for each asset, as AAPL,0.25.");
}
