namespace FactorCov.Data;

/// <summary>Reads working orders from rows of <c>asset,amount</c>.</summary>
public static class OrdersFile
{
    /// <summary>
    /// Reads the rows in order. A buy is positive and a sale negative, and an asset may have any number of rows. With
    /// two columns the header is optional, and a header alone means that no order works.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <exception cref="DataFileException">There is another column, a cell is missing, or reading fails.</exception>
    public static IReadOnlyList<KeyValuePair<string, double>> Read(
        string path, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, Example, Read, headerIsOptional: true, rowsAreOptional: true);

    private static string Example => "asset,amount";

    private static List<KeyValuePair<string, double>> Read(KeyedRows rows)
    {
        int amount = rows.Require("amount", "notional", "value", "weight");
        int asset = amount == 0 ? 1 : 0;

        // A side, a status or a filled part that was passed over would change what the orders mean.
        int[] others = [.. Enumerable.Range(0, rows.Header.Length).Except([asset, amount])];
        if (others.FirstOrDefault(column => rows.Header[column].Length > 0, -1) is >= 0 and int other)
        {
            throw rows.HeaderError(
                $"the column {Wording.Quote(rows.Header[other])} is not known. Head the file {Example}, and give what "
                + "is left of each order, with a minus sign for a sale.");
        }

        List<KeyValuePair<string, double>> orders = [];
        while (rows.Read())
        {
            orders.Add(new(rows.Name(asset), rows.Number(amount)));
        }

        return orders;
    }
}
