using System.Collections;

namespace FactorCov.Data;

/// <summary>
/// Reads a table in which each value has a date of its own: a long table, or blocks side by side. One pass finds the
/// dates and the assets, and a second puts each value in its place, so that memory holds nothing but the result.
/// </summary>
internal sealed class PivotReader(TableScanner table, Layout layout, TableRequest request)
{
    private readonly DateCells _dates = new(table.Rows, table.Header.NameOf(layout.Dates.Column));
    private readonly Numbering _stamps = new();
    private readonly Numbering _assets = new();
    private int _repeats;

    public static DatedTable Read(
        TableScanner table, Layout layout, ValueReader values, TableRequest request, ReadContext context)
    {
        table.OtherDates = [.. (layout.OwnDates ?? []).Distinct()];
        PivotReader reader = new(table, layout, request);
        using (TableScanner survey = table.Again())
        {
            foreach (Entry _ in reader.Entries(survey))
            {
                // Meeting them numbers their dates and assets.
            }
        }

        DatedTable result = reader.Fill(values, Timeline.Of(reader._dates, context));
        WarnOfSpellings(result, context);
        if (reader._repeats > 0)
        {
            context.Notes.Add($"{request.Name}: passed over {Wording.Count(reader._repeats, "row")} with the same "
                + "date, asset and value as another.");
        }

        return result;
    }

    // BRK.B and brk-b are one history cut in two, if they never have a value on the same date.
    private static void WarnOfSpellings(DatedTable table, ReadContext context)
    {
        string[] split =
        [
            .. Enumerable.Range(0, table.Names.Length).GroupBy(asset => ColumnNames.Key(table.Names[asset]))
                .Where(alike => alike.Skip(1).Any()
                    && table.Rows.All(row => alike.Count(asset => !double.IsNaN(row.Values[asset])) < 2))
                .Select(alike => string.Join(" and ", alike.Select(asset => Wording.Quote(table.Names[asset])))),
        ];
        if (split.Length > 0)
        {
            context.Warnings.Add($"{table.File}: read as separate assets, though they share no date: "
                + $"{Wording.List(split, 4)}. If they are one, spell them alike.");
        }
    }

    private DatedTable Fill(ValueReader values, Timeline timeline)
    {
        // A long table's assets are sorted by name, so that the order of the rows cannot change the result.
        bool isLong = layout.AssetColumn is not null;
        string[] names = isLong ? [.. _assets.Texts.Order(StringComparer.Ordinal)] : layout.Names;
        int[] columnOf = isLong
            ? [.. _assets.Texts.Select(name => Array.BinarySearch(names, name, StringComparer.Ordinal))]
            : [.. Enumerable.Range(0, names.Length)];
        DateTime[] days = [.. timeline.Dates.Distinct().Order()];
        int[] dayOf = Array.ConvertAll(timeline.Dates, date => Array.BinarySearch(days, date));
        DatedRow[] rows = Array.ConvertAll(days, day => DatedRow.Missing(day, names.Length));
        BitArray filled = new(days.Length * names.Length);
        foreach ((int stamp, int asset, int series) in Entries(table))
        {
            if (stamp >= dayOf.Length || asset >= columnOf.Length)
            {
                throw table.Rows.Error("the file changed while it was read. Try again when it is complete.");
            }

            int day = dayOf[stamp], column = columnOf[asset];
            if (!values.TryRead(series, out double value))
            {
                throw values.Refusal(series);
            }

            // CRSP repeats a day's row for each of its distributions.
            if (filled[(day * names.Length) + column] && !(isLong && value.Equals(rows[day].Values[column])))
            {
                throw Duplicate(asset, names[column], dayOf, day, days[day]);
            }

            _repeats += filled[(day * names.Length) + column] ? 1 : 0;
            (filled[(day * names.Length) + column], rows[day].Values[column]) = (true, value);
        }

        return new DatedTable(table.Rows.Name, names, rows, timeline.Frequency) { IsUtc = timeline.IsUtc };
    }

    private DataFileException Duplicate(int asset, string name, int[] dayOf, int day, DateTime date)
    {
        using TableScanner again = table.Again();
        long first = Entries(again)
            .Where(entry => entry.Asset == asset && dayOf.ElementAtOrDefault(entry.Stamp) == day)
            .Select(_ => again.Rows.Row).FirstOrDefault();
        return table.Rows.Error(
            Invariant($"{Wording.Quote(name)} on {Wording.Date(date)} is a duplicate of row {first}. ")
            + (layout.AssetColumn is null ? "Clear one of the two dates and its value."
                : table.Header.Names.Length <= 3 || request.Content == Content.Factors ? "Delete one of the rows."
                : "Delete one of the rows, or if they are of two assets, name the column that shows it with "
                    + "DataOptions.AssetColumn."));
    }

    private IEnumerable<Entry> Entries(TableScanner scanner)
    {
        RowReader rows = scanner.Rows;
        while (scanner.NextRow())
        {
            // A block that has ended may leave its cells out.
            if (layout.OwnDates is not { } blocks || rows.Count >= layout.Width || !EndsWithBlock(rows, blocks))
            {
                rows.CheckWidth(layout.Width);
            }

            layout.CheckUnnamed(rows);
            for (int series = 0; series < layout.Columns.Length && layout.Wants(rows); series++)
            {
                if (layout.OwnDates is null)
                {
                    int asset = AssetOf(rows, layout.AssetColumn!.Value);
                    yield return new Entry(StampOf(rows, layout.Dates.Text(rows), layout.Dates.Column), asset, series);
                }
                else if (layout.OwnDates[series] is var column
                    && !(NumberText.IsMissing(rows[column]) && NumberText.IsMissing(rows[layout.Columns[series]])))
                {
                    yield return new Entry(StampOf(rows, rows[column], column), series, series);
                }
            }
        }
    }

    private bool EndsWithBlock(RowReader rows, int[] dates) =>
        dates.Zip(layout.Columns).All(pair => pair.First >= rows.Width || pair.Second < rows.Count);

    private int AssetOf(RowReader rows, int column)
    {
        ReadOnlySpan<char> name = rows.Label(column);
        int known = _assets.Texts.Count, asset = _assets.Of(name);
        if (asset == known)
        {
            Limits.CheckShape(rows.Name, _dates.Count, known + 1);
            if (name.IsEmpty || name.ContainsAnyInRange('\0', '\u001F'))
            {
                throw rows.Error(
                    $"{Wording.Quote(name)} is not a name. Correct it, or delete the row.",
                    table.Header.NameOf(column));
            }
        }

        return asset;
    }

    private int StampOf(RowReader rows, ReadOnlySpan<char> text, int column)
    {
        int stamp = _stamps.Of(text);
        if (stamp == _dates.Count)
        {
            _dates.Add(_stamps.Texts[stamp], rows.Row, table.Header.NameOf(column));
            Limits.CheckShape(rows.Name, _dates.Count, Math.Max(_assets.Texts.Count, layout.Columns.Length));
        }

        return stamp;
    }

    /// <summary>
    /// One value: the numbers of its date's text and of its asset, and which of the layout's columns has it.
    /// </summary>
    private readonly record struct Entry(int Stamp, int Asset, int Series);
}
