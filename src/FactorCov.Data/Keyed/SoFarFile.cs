namespace FactorCov.Data;

/// <summary>Reads the returns since the last close from rows of <c>asset,return</c>.</summary>
public static class SoFarFile
{
    /// <summary>
    /// Reads the rows in order. A return is a decimal, or has a percent sign. A blank is an asset with no quote yet,
    /// and gives NaN. With two columns the header is optional, and a header alone means that nothing is quoted.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <exception cref="DataFileException">An asset repeats, there is no column of returns, or reading
    /// fails.</exception>
    public static IReadOnlyList<KeyValuePair<string, double>> Read(
        string path, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, "asset,return", Read, headerIsOptional: true, rowsAreOptional: true);

    private static List<KeyValuePair<string, double>> Read(KeyedRows rows)
    {
        int column = rows.Require("return", "returns", "ret");
        if (rows.Header[column].Contains('%', StringComparison.Ordinal))
        {
            throw rows.HeaderError("head the column 'return', and write each return as 0.012 or as 1.2%.");
        }

        List<KeyValuePair<string, double>> returns = [];
        while (rows.Read())
        {
            string name = rows.Name(rows.Key);
            rows.CheckUnique(name);
            returns.Add(new(name, rows.NumberOrNaN(column)));
        }

        return returns;
    }
}
