namespace FactorCov.Data;

/// <summary>Reads a portfolio from a file of <c>asset,weight</c> rows.</summary>
public static class WeightsFile
{
    /// <summary>Reads the weights as written, never rescaled; 25% is 0.25. The header is optional.</summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings, such as that the text was read as Windows-1252.</param>
    /// <returns>Each asset's name and weight, in the order of the file.</returns>
    /// <exception cref="DataFileException">An asset repeats, a weight is missing, or reading fails.</exception>
    public static IReadOnlyList<KeyValuePair<string, double>> Read(
        string path, FileFormat? format = null, Action<string>? warn = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ReadContext context = new(format ?? new FileFormat(), CancellationToken.None);
        string file = InputFile.NameOf(path);
        List<KeyValuePair<string, double>> weights = InputFile.Read(path, context, sheets =>
        {
            foreach (Sheet sheet in sheets)
            {
                if (Read(sheet, context) is { Count: > 0 } found)
                {
                    context.WarnOfChoice(file, sheet, sheets);
                    return found;
                }
            }

            throw new DataFileException($"{file}: there are no weights. Write a row for each asset, as AAPL,0.25.");
        });
        context.Warnings.ForEach(warning => warn?.Invoke(warning));
        return weights;
    }

    private static List<KeyValuePair<string, double>> Read(Sheet sheet, ReadContext context)
    {
        using RowReader rows = sheet.Open();
        List<KeyValuePair<string, double>> weights = [];
        if (FindFirstRow(rows) is not var (header, assetColumn, weightColumn))
        {
            return weights;
        }

        NumberReader numbers = new(sheet, rows, context);
        Dictionary<string, long> seen = new(StringComparer.Ordinal);
        do
        {
            if (rows.IsRemark)
            {
                continue;
            }

            string asset = rows.Label(assetColumn).ToString();
            double weight = numbers.Read(weightColumn, header[weightColumn]);
            if (asset.Length == 0 || double.IsNaN(weight))
            {
                throw rows.Error(asset.Length == 0
                    ? "the weight has no asset. Name it, or delete the row."
                    : $"{Wording.Quote(asset)} has no weight. Write 0, or delete the row.");
            }

            rows.CheckWidth(header.Length);
            if (IsTotal(asset, weight, weights))
            {
                throw rows.Error($"{Wording.Quote(asset)} is the sum of the rows above, not an asset. Delete the row.");
            }

            if (!seen.TryAdd(asset, rows.Row))
            {
                throw rows.Error(Invariant(
                    $"the asset {Wording.Quote(asset)} is a duplicate of row {seen[asset]}. Add up the two weights."));
            }

            weights.Add(new(asset, weight));
            Limits.CheckShape(rows.Name, 1, weights.Count);
        }
        while (rows.Read());
        return weights;
    }

    // SUM is also a ticker, so the name alone is not enough.
    private static bool IsTotal(string asset, double weight, List<KeyValuePair<string, double>> above) =>
        ColumnNames.Key(asset) is "total" or "sum"
        && above.Count > 1
        && Math.Abs(above.Sum(pair => pair.Value) - weight) < 1e-3 * Math.Abs(weight);

    // Leaves the reader on the first weight. Only a header can vouch that the rows above it are titles.
    private static (string[] Header, int Asset, int Weight)? FindFirstRow(RowReader rows)
    {
        DataFileException? stray = null;
        while (rows.Read())
        {
            string[] cells = rows.Cells();
            if (cells.Length == 2 && NumberText.IsNumber(cells[1]))
            {
                return stray is null ? (["asset", "weight"], 0, 1) : throw stray;
            }

            int asset = ColumnNames.Find(cells, ColumnNames.Assets);
            int weight = ColumnNames.Find(cells, ColumnNames.Weights);
            if (cells.Length == 2 && asset < 0 != weight < 0)
            {
                (asset, weight) = asset < 0 ? (1 - weight, weight) : (asset, 1 - asset);
            }

            if (asset >= 0 && weight >= 0)
            {
                ColumnNames.CheckDistinct(cells, [asset, weight], Wording.Place(rows.Name, rows.Row));
                return rows.Read() ? (cells, asset, weight) : null;
            }

            if (!rows.IsRemark)
            {
                stray = rows.Error(
                    $"{Wording.Names(cells)} is neither an asset with its weight nor the header asset,weight. "
                    + "Correct it, or add that header above the weights.");
            }
        }

        return null;
    }
}
