namespace FactorCov.Data;

/// <summary>Joins the files of a folder that are parts of one long table, such as a file for each day.</summary>
internal static class FolderParts
{
    public static DatedTable Join(string folder, IReadOnlyList<DatedTable> parts)
    {
        string[] names = [.. parts.SelectMany(part => part.Names).Distinct().Order(StringComparer.Ordinal)];
        SortedDictionary<DateTime, DatedRow> rows = [];
        foreach (DatedTable part in parts)
        {
            int[] columns = Array.ConvertAll(part.Names, n => Array.BinarySearch(names, n, StringComparer.Ordinal));
            foreach ((DateTime date, double[] values) in part.Rows)
            {
                if (!rows.TryGetValue(date, out DatedRow? joined))
                {
                    Limits.CheckShape(folder, rows.Count + 1, names.Length);
                    rows[date] = joined = DatedRow.Missing(date, names.Length);
                }

                foreach ((int own, double value) in values.Index().Where(cell => !double.IsNaN(cell.Item)))
                {
                    ref double cell = ref joined.Values[columns[own]];
                    cell = double.IsNaN(cell) || cell == value ? value : throw new DataFileException(
                        $"{part.File}: another file has another value for {Wording.Quote(part.Names[own])} on "
                        + $"{Wording.Date(date)}. Move one of them out of the folder.");
                }
            }
        }

        return new DatedTable(folder, names, [.. rows.Values], Frequency.Of(rows.Keys))
        {
            IsUtc = parts.Any(part => part.IsUtc),
            HasPercentSigns = parts.Any(part => part.HasPercentSigns),
            HasBareNumbers = parts.Any(part => part.HasBareNumbers),
        };
    }

    /// <summary>The asset that a path names, as in prices/ticker=AAA/year=2024/data.parquet, or null.</summary>
    public static string? AssetOf(string relativePath, string? assetColumn)
    {
        string[][] pairs = [.. relativePath.Split(Path.DirectorySeparatorChar)[..^1].Select(s => s.Split('=', 2))];
        string[] keys = Array.ConvertAll(pairs, pair => pair[0]);
        int key = assetColumn is null ? Vocabulary.Best(keys, Role.Asset) : ColumnNames.Find(keys, assetColumn);
        return key < 0 ? null : Uri.UnescapeDataString(pairs[key][1]);
    }
}
