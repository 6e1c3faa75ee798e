using System.Collections;

namespace FactorCov.Data;

/// <summary>Reads a table with one row for each date and asset, in any order.</summary>
internal static class LongReader
{
    public static DatedTable Read(
        TableScanner scanner, RowReader rows, Header header, Layout layout, ValueReader values, ReadContext context)
    {
        int assetColumn = layout.AssetColumn!.Value;
        DateColumn dates = new(rows.Name, header.NameOf(header.DateColumn));
        Numbering stamps = new(), assets = new();
        List<Entry> entries = [];
        while (scanner.NextRow())
        {
            rows.CheckWidth(Math.Max(header.Names.Length, header.DateColumn + 1));
            ReadOnlySpan<char> name = rows.Label(assetColumn);
            if (name.IsEmpty || name.ContainsAnyInRange('\0', '\u001F'))
            {
                throw rows.Error(
                    $"{Wording.Quote(name)} is not a name. Correct it, or delete the row.", header.NameOf(assetColumn));
            }

            int stamp = stamps.Of(rows[header.DateColumn]), asset = assets.Of(name);
            if (stamp == dates.Count)
            {
                dates.Add(stamps.Texts[stamp], rows.Row);
            }

            Limits.CheckShape(rows.Name, dates.Count, assets.Texts.Count);
            if (entries.Count == Limits.Values)
            {
                throw rows.Error(Invariant($"the table exceeds the limit of {Limits.Values:N0} rows. Shorten it."));
            }

            entries.Add(values.TryRead(layout.Columns[0], out double value)
                ? new Entry(stamp, asset, rows.Row, value)
                : throw values.Refusal(layout.Columns[0]));
        }

        return Pivot(rows.Name, entries, Timeline.Of(dates, context.Format.DateOrder), assets.Texts);
    }

    // Assets are sorted by name, so that the order of the rows cannot change the result.
    private static DatedTable Pivot(string file, List<Entry> entries, Timeline timeline, List<string> assets)
    {
        string[] names = [.. assets.Order(StringComparer.Ordinal)];
        DateTime[] days = [.. timeline.Dates.Distinct().Order()];
        int[] columnOf = [.. assets.Select(name => Array.BinarySearch(names, name, StringComparer.Ordinal))];
        int[] dayOf = Array.ConvertAll(timeline.Dates, date => Array.BinarySearch(days, date));
        DatedRow[] table = Array.ConvertAll(days, day => DatedRow.Missing(day, names.Length));
        BitArray filled = new(days.Length * names.Length);
        foreach (Entry entry in entries)
        {
            int day = dayOf[entry.Stamp], column = columnOf[entry.Asset];
            if (filled[(day * names.Length) + column])
            {
                long first = entries.Find(other => other.Asset == entry.Asset && dayOf[other.Stamp] == day).Row;
                throw new DataFileException(
                    $"{Wording.Place(file, entry.Row)}: {Wording.Quote(names[column])} on {Wording.Date(days[day])} "
                    + Invariant($"is a duplicate of row {first}. Delete one of the rows."));
            }

            filled[(day * names.Length) + column] = true;
            table[day].Values[column] = entry.Value;
        }

        return new DatedTable(file, names, table, timeline.Frequency) { IsUtc = timeline.IsUtc };
    }

    private readonly record struct Entry(int Stamp, int Asset, long Row, double Value);
}
