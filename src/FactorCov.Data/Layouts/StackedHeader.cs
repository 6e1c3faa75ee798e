namespace FactorCov.Data;

/// <summary>Tickers in one row of the header and fields in another, in either order, perhaps among others.</summary>
internal static class StackedHeader
{
    public static Layout? Find(Evidence table)
    {
        Header header = table.Header;
        if (header.IsAbsent || (header.Block.Length == 1 && table.Dates.Others.Length == 0))
        {
            return null;
        }

        // A column that is empty throughout only keeps blocks apart.
        Line lowest = header.Block[0];
        int[] columns = Array.FindAll(table.Undated, column => lowest[column] != "" || !table.FirstRow[column].IsEmpty);
        if (columns.Length == 0)
        {
            return null;
        }

        if (HasOnePriceEach(table, columns))
        {
            return new Layout(columns, Array.ConvertAll(columns, column => header.Block[1][column]));
        }

        FieldGrid[] readings = Readings(table, columns);
        Layout? layout = FieldGrid.ByNames(table, readings)?.Choose(table);

        // If the names are absent or repeat, the table cannot be a wide one, so unknown fields are accepted too.
        if (layout is null && (table.Named.Length == 0 || FieldGrid.Repeats(table.NamesOf(table.Named)))
            && Array.FindAll(readings, grid => grid.IsFull) is [FieldGrid first, ..] full)
        {
            layout = FieldGrid.ByNumbers(table, full)
                ?? (Array.Find(full, grid => !FieldGrid.Repeats(grid.Assets)) ?? first).Choose(table);
        }

        return layout is null ? null : layout with { Width = Math.Max(columns[^1] + 1, lowest.Cells.Length) };
    }

    // A stock's PX_LAST beside a fund's NAV: the fields differ, but each is its asset's only one.
    private static bool HasOnePriceEach(Evidence table, int[] columns) =>
        table.Header.Block is [Line fields, Line tickers, ..] && tickers[0] == "" && table.Request.ValueColumn is null
        && columns.All(column => Vocabulary.Says(fields[column], Role.Adjusted | Role.Close | Role.Price)
            && tickers[column] != "" && !Vocabulary.IsSurelyField(tickers[column]))
        && columns.Any(column => fields[column] != fields[columns[0]])
        && columns.Any(column => Vocabulary.IsSurelyField(fields[column]))
        && !FieldGrid.Repeats(Array.ConvertAll(columns, column => tickers[column]));

    // The pairs of rows that tell all the columns apart, the lowest fields first.
    private static FieldGrid[] Readings(Evidence table, int[] columns)
    {
        Header header = table.Header;
        string[] lowest = Array.ConvertAll(columns, column => header.Block[0][column]);
        int[]? ownDates = DatePairs.Find(table, columns);

        // If the names all differ, the other lines are a title or units, unless an index row or "ticker" shows more.
        bool isVouchedFor = header.HasIndexRow || (header.Block is [Line lower, Line upper, ..]
            && lower.Cells.Length == upper.Cells.Length && ColumnNames.Find([lower[0], upper[0]], ["ticker"]) >= 0);
        if (!isVouchedFor && !FieldGrid.Repeats(Array.ConvertAll(columns, column => header[column])))
        {
            return [];
        }

        // Only a block with dates of its own has its ticker above them, or in place of their name.
        List<string[]> rows = [lowest];
        rows.AddRange(header.Block.Skip(1)
            .Where(line => ownDates is not null || line.Cells.Length > 1)
            .OrderBy(line => Vocabulary.Says(line[0], Role.Asset) ? 0 : 1).Select(line => Spread(line, columns)));
        if (ownDates is not null && !ownDates.Any(column => Vocabulary.Says(Stem(column), Role.Calendar)))
        {
            rows.Add(Array.ConvertAll(ownDates, column => header[column]));
        }

        return
        [
            .. from fields in rows
               from assets in rows
               where fields != assets && !assets.Contains("") && (FieldGrid.Repeats(fields) || IsOneTicker(assets))
               where !FieldGrid.Repeats([.. assets.Zip(fields, (asset, field) => $"{asset}\n{field}")])
               select new FieldGrid(columns, assets, fields),
        ];

        string Stem(int column) => DateColumns.WithoutNumber(header[column]);

        bool IsOneTicker(string[] assets) => rows.IndexOf(assets) < 2 && assets.Distinct().Count() == 1;
    }

    // A workbook merges equal neighbours, and BDH writes a ticker once, so only the first cell of a run has the text.
    private static string[] Spread(Line line, int[] columns)
    {
        string[] cells = new string[columns[^1] + 1];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = line[column] != "" || column == 0 ? line[column] : cells[column - 1];
        }

        return Array.ConvertAll(columns, column => cells[column]);
    }
}
