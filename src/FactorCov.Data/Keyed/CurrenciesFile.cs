namespace FactorCov.Data;

/// <summary>Reads the currency in which each asset is priced, from rows of <c>asset,currency</c>.</summary>
internal static class CurrenciesFile
{
    public static Dictionary<string, string> Read(string path, string[] assets, ReadContext context) => KeyedRows.Read(
        path, context.Format with { Assets = assets }, context.Warnings.Add, "asset,currency", Read);

    private static Dictionary<string, string> Read(KeyedRows rows)
    {
        int column = Vocabulary.Best(rows.Header, Role.Currency) is >= 0 and int named ? named
            : rows.Header.Length == 2 ? 1 - rows.Key
            : rows.Require("currency");
        Dictionary<string, string> currencies = [];

        // With no header, the first row is an asset's.
        if (rows.Context.Expects(rows.Header[rows.Key]))
        {
            currencies[rows.Header[rows.Key]] = CurrencyCodes.Major(rows.Header[column]);
        }

        while (rows.Read())
        {
            rows.CheckUnique(rows.Name(rows.Key));
            currencies[rows.Name(rows.Key)] = CurrencyCodes.Major(rows.Name(column));
        }

        return currencies;
    }
}
