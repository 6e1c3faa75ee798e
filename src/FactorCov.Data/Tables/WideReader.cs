namespace FactorCov.Data;

/// <summary>Reads a table with one row for each date.</summary>
internal static class WideReader
{
    public static DatedTable Read(
        TableScanner scanner, RowReader rows, Header header, Layout layout, ValueReader values, DateOrder order)
    {
        DateColumn dates = new(rows.Name, header.NameOf(header.DateColumn));
        List<double[]> table = [];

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
                row[series] = values.Read(layout.Columns[series]);
            }

            table.Add(row);
        }

        Timeline timeline = Timeline.Of(dates, order);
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
        return new DatedTable(rows.Name, layout.Names, dated, timeline.Frequency) { IsUtc = timeline.IsUtc };
    }
}
