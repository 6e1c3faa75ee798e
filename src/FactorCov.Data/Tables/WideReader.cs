namespace FactorCov.Data;

/// <summary>Reads a table with one row for each date.</summary>
internal static class WideReader
{
    public static DatedTable Read(
        TableScanner scanner, Layout layout, ValueReader values, TableRequest request, ReadContext context)
    {
        (RowReader rows, Header header) = (scanner.Rows, scanner.Header);
        DateCells dates = new(rows, header.NameOf(layout.Dates.Column));
        List<double[]> table = [];
        Dictionary<int, DataFileException> firstTexts = [];
        while (scanner.NextRow())
        {
            rows.CheckWidth(layout.Width);
            if (!layout.Wants(rows))
            {
                continue;
            }

            Limits.CheckShape(rows.Name, table.Count + 1, layout.Columns.Length);
            layout.CheckUnnamed(rows);
            dates.Add(layout.Dates.Text(rows).ToString(), rows.Row);

            // The first row is read cell by cell, which nearly always settles the decimal mark for the rest.
            table.Add((table.Count == 0 ? null : values.ReadPlain()) ?? ReadCells(layout, values, firstTexts));
        }

        Timeline timeline = Timeline.Of(dates, context);
        int[] order = timeline.Order();
        DatedRow[] dated = new DatedRow[order.Length];
        for (int day = 0; day < dated.Length; day++)
        {
            dated[day] = new DatedRow(timeline.Dates[order[day]], table[order[day]]);
            if (day > 0 && dated[day].Date == dated[day - 1].Date)
            {
                throw dates.Error(
                    order[day],
                    Invariant($"is a duplicate of the date in row {dates.RowOf(order[day - 1])}. ")
                    + AdviseOnDuplicates(timeline, header, request));
            }
        }

        DatedTable whole = new(rows.Name, layout.Names, dated, timeline.Frequency) { IsUtc = timeline.IsUtc };
        return firstTexts.Count == 0 ? whole : WithoutRemarks(whole, firstTexts, context);
    }

    private static double[] ReadCells(Layout layout, ValueReader values, Dictionary<int, DataFileException> firstTexts)
    {
        double[] row = GC.AllocateUninitializedArray<double>(layout.Columns.Length);
        for (int series = 0; series < row.Length; series++)
        {
            if (!values.TryRead(series, out row[series]) && !firstTexts.ContainsKey(series))
            {
                firstTexts[series] = values.Refusal(series);
            }
        }

        return row;
    }

    // One repeat is a slip. Many are a long table.
    private static string AdviseOnDuplicates(Timeline timeline, Header header, TableRequest request)
    {
        const string Cause = "Dates repeat as in a long table, but no column is known to name each row's asset. ";
        int repeats = timeline.Dates.Length - timeline.Dates.Distinct().Count();
        return repeats == 1 || repeats * 3 < timeline.Dates.Length ? "Delete one of the rows."
            : request.OneSeries ? "A file in a folder is for one asset: give a long table by itself."
            : header.Names.Length <= 2 || request.Content == Content.Factors ? Cause + "Add a column 'asset'."
            : Cause + "Name it with DataOptions.AssetColumn, or add a column 'asset'.";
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

        context.Warnings.Add(
            $"{table.File}: {Wording.LeftOutTexts(firstTexts.Keys.Order().Select(i => table.Names[i]))}");
        return table with
        {
            Names = Array.ConvertAll(kept, series => table.Names[series]),
            Rows = [.. table.Rows.Select(row => row with { Values = Array.ConvertAll(kept, i => row.Values[i]) })],
        };
    }
}
