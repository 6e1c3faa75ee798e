namespace FactorCov.Data;

/// <summary>Finds the tables of a file that is keyed by name: its sheets, and the tables stacked in each.</summary>
internal static class Sections
{
    /// <summary>Reads the first table of which <paramref name="read"/> makes anything, or else gives null.</summary>
    public static T? ReadFirst<T>(
        string path, FileFormat? format, Action<string>? warn, Action<string>? note, Func<Sheet, ReadContext, T?> read)
        where T : class => InputFile.ReadWhole(path, format, warn, note, (sheets, context) =>
        {
            Sheet[] tables = [.. sheets.SelectMany(Split).OrderBy(table => HoldsPositions(table.Title) ? 0 : 1)];
            string titles = Wording.Names(tables.Select(table => table.Title));
            Sheet[] wanted = context.Format.Table is { } title && tables.Length > 1
                ? [tables[ColumnNames.Find([.. tables.Select(table => table.Title)], title) is >= 0 and int index
                    ? index
                    : throw new DataFileException($"{InputFile.NameOf(path)}: there is no table "
                        + $"{Wording.Quote(title)}. Give FileFormat.Table one of {titles}.")]]
                : tables;
            foreach (Sheet table in wanted)
            {
                if (read(table, context) is { } result)
                {
                    context.Warnings.AddRange(wanted.Length == 1 ? [] :
                    [
                        $"{InputFile.NameOf(path)}: read only {Wording.Quote(table.Title)}, the first part with such "
                        + $"a table. FileFormat.Table picks one of {titles}.",
                    ]);
                    return result;
                }
            }

            return null;
        });

    /// <summary>Whether a row names a column of assets and another known column, and holds no number.</summary>
    public static bool IsHeader(string[] cells) => Vocabulary.Best(cells, Role.Asset) >= 0
        && cells.Count(cell => Vocabulary.RoleOf(cell) != Role.None) > 1
        && !cells.Any(cell => NumberText.IsNumber(cell));

    // A statement lists its trades and its profits by symbol too.
    private static bool HoldsPositions(string title) =>
        ColumnNames.Key(title).EndsWith("openpositions", StringComparison.Ordinal);

    private static IEnumerable<Sheet> Split(Sheet sheet)
    {
        using RowReader rows = sheet.Open();
        List<Part> parts = !rows.Read() ? [] : rows[1] is "Header" && rows.Width > 2 ? Tagged(rows) : Stacked(rows);
        return parts.Count == 0 ? [sheet] : parts.Select((part, index) => new Sheet(
            $"{sheet.Title} {part.Title}".Trim() is var title
                && (title == "" || parts.Take(index).Any(other => other.Title == part.Title))
                ? Invariant($"{title} {index + 1}").Trim()
                : title,
            () => new SomeRows(sheet.Open(), part.Holds)));
    }

    // Interactive Brokers starts each row with its table's title, and with Header, Data or Total.
    private static List<Part> Tagged(RowReader rows)
    {
        OrderedDictionary<string, (string Title, HashSet<long> Rows)> tables = [];
        HashSet<long> current = [];
        do
        {
            if (rows[1] is "Header")
            {
                // Long and short positions may come as two tables with the same columns.
                string title = HoldsPositions(rows[0].ToString()) ? "Open Positions" : rows[0].ToString();
                string key = string.Join('\n', [title, .. rows.Cells()[1..]]);
                tables.TryAdd(key, (title, [rows.Row]));
                current = tables[key].Rows;
            }
            else if (rows[1] is "Data" or "Total")
            {
                current.Add(rows.Row);
            }
        }
        while (rows.Read());
        return [.. tables.Values.Select(table => new Part(table.Title, table.Rows.Contains))];
    }

    // Another table starts at a header of its own, below an empty row or a title. Gives nothing for a lone table.
    private static List<Part> Stacked(RowReader rows)
    {
        List<(string Title, long Row)> starts = [];
        string[] header = [];
        (string title, long last, int below, bool hasNumbers) = ("", -1, 0, false);
        do
        {
            if ((title != "" || rows.Row > last + 1) && rows.Cells() is var cells && IsHeader(cells)
                && !cells.SequenceEqual(header))
            {
                // One row of words under a header, such as the filters of a download, is only a title.
                if (starts.Count == 1 && below < 2 && !hasNumbers)
                {
                    starts.Clear();
                }

                starts.Add((title, starts.Count == 0 ? 0 : title == "" ? rows.Row : last));
                (header, below) = (cells, 0);
            }
            else if (starts.Count > 0 && rows.Width > 1 && below++ == 0)
            {
                hasNumbers = rows.HasNumbers();
            }

            (title, last) = (rows.Width == 1 ? rows[0].ToString() : "", rows.Row);
        }
        while (rows.Read());
        return starts.Count < 2 ? [] : [.. starts.Select((start, index) => new Part(
            start.Title, row => row >= start.Row && (index + 1 == starts.Count || row < starts[index + 1].Row)))];
    }

    private sealed record Part(string Title, Func<long, bool> Holds);
}
