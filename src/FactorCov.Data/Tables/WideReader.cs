namespace FactorCov.Data;

/// <summary>Reads a table with one row for each date.</summary>
internal static class WideReader
{
    public static DatedTable Read(
        TableScanner scanner, RowReader rows, Header header, Layout layout, ValueReader values, ReadContext context)
    {
        DateColumn dates = new(rows.Name, header.NameOf(header.DateColumn));
        List<double[]> table = [];
        Dictionary<int, DataFileException> firstTexts = [];

        // Left of the dates, a column without a name is a row number.
        int[] unnamed = [.. Enumerable.Range(0, header.Names.Length)
            .Where(column => header.Names[column].Length == 0 && column > header.DateColumn)];
        while (scanner.NextRow())
        {
            rows.CheckWidth(Math.Max(header.Names.Length, header.DateColumn + 1));
            Limits.CheckShape(rows.Name, table.Count + 1, layout.Columns.Length);
            foreach (int column in unnamed.Where(column => !rows[column].IsEmpty))
            {
                throw rows.Error("this column has values but no name. Name it in the header.", header.NameOf(column));
            }

            dates.Add(rows[header.DateColumn].ToString(), rows.Row);
            double[] row = GC.AllocateUninitializedArray<double>(layout.Columns.Length);
            for (int series = 0; series < row.Length; series++)
            {
                if (!values.TryRead(layout.Columns[series], out row[series]) && !firstTexts.ContainsKey(series))
                {
                    firstTexts[series] = values.Refusal(layout.Columns[series]);
                }
            }

            table.Add(row);
        }

        Timeline timeline = Timeline.Of(dates, context.Format.DateOrder);
        int[] sorted = [.. Enumerable.Range(0, table.Count).OrderBy(index => timeline.Dates[index])];
        foreach ((int earlier, int later) in sorted.Zip(sorted.Skip(1)))
        {
            if (timeline.Dates[earlier] == timeline.Dates[later])
            {
                throw dates.Error(later, Invariant($"is a duplicate of the date in row {dates.RowOf(earlier)}. ")
                    + "Delete one of the rows, or give --asset-column if each row is for one asset.");
            }
        }

        DatedRow[] dated = [.. sorted.Select(index => new DatedRow(timeline.Dates[index], table[index]))];
        DatedTable whole = new(rows.Name, layout.Names, dated, timeline.Frequency) { IsUtc = timeline.IsUtc };
        return firstTexts.Count == 0 ? whole : WithoutRemarks(whole, firstTexts, context);
    }

    // A column of nothing but text holds remarks or weekdays. Text among numbers is a mistake.
    private static DatedTable WithoutRemarks(
        DatedTable table, Dictionary<int, DataFileException> firstTexts, ReadContext context)
    {
        int[] kept = [.. Enumerable.Range(0, table.Names.Length).Except(firstTexts.Keys)];
        foreach ((int series, DataFileException refusal) in firstTexts)
        {
            if (kept.Length == 0 || table.Rows.Any(row => !double.IsNaN(row.Values[series])))
            {
                throw refusal;
            }
        }

        context.Warnings.Add($"{table.File}: left out columns that hold text and no number: "
            + $"{Wording.Names(firstTexts.Keys.Order().Select(series => table.Names[series]))}.");
        return table with
        {
            Names = Array.ConvertAll(kept, series => table.Names[series]),
            Rows = [.. table.Rows.Select(row => row with { Values = Array.ConvertAll(kept, i => row.Values[i]) })],
        };
    }
}
