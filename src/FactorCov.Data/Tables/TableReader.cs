using System.Globalization;

namespace FactorCov.Data;

/// <summary>Reads the table that was asked for. Stacked tables, sheets and zip entries count as one list.</summary>
internal static class TableReader
{
    private const string Untitled = "(untitled)";

    public static DatedTable Read(TableRequest request, ReadContext context) =>
        request.Path != "-" && Directory.Exists(request.Path)
            ? FolderReader.Read(request, context)
            : InputFile.Read(request.Path, context, sheets => ReadSection(sheets, request, context));

    private static DatedTable ReadSection(IReadOnlyList<Sheet> sheets, TableRequest request, ReadContext context)
    {
        List<string> sections = [];
        DatedTable? table = null;
        int taken = 0;

        // A sheet named "2024" or "Prices" must win over the 2024th table and over "Old prices".
        bool exact = sheets.Any(sheet => sheet.Title.Equals(request.Section, StringComparison.OrdinalIgnoreCase));
        foreach (Sheet sheet in sheets)
        {
            using TableScanner scanner = new(sheet, request.DateColumn);
            while (scanner.NextTable())
            {
                string title = $"{sheet.Title} {scanner.Header.Title}".Trim();
                sections.Add(Invariant($"{sections.Count + 1} {(title is "" ? Untitled : Wording.Quote(title))}"));
                if (table is null && (exact
                    ? sheet.Title.Equals(request.Section, StringComparison.OrdinalIgnoreCase)
                    : IsWanted(request.Section, sections.Count, title)))
                {
                    table = ReadTable(scanner, request, context);
                    taken = sections.Count;
                }
            }
        }

        if (table is null)
        {
            throw sections.Count == 0 ? NoTable(request) : new DataFileException(
                $"{request.Name}: there is no section {Wording.Quote(request.Section)}. "
                + $"Give {request.SectionOption} one of {Wording.List(sections, 20)}.");
        }

        if (sections.Count > 1)
        {
            // Tables without titles may be one history that was pasted together, of which the rest would be lost.
            bool doubtful =
                request.Section is null && sections.All(name => name.EndsWith(Untitled, StringComparison.Ordinal));
            (doubtful ? context.Warnings : context.Notes).Add(
                $"{request.Name}: took section {sections[taken - 1]}, {table.Range}; {request.SectionOption} picks "
                + $"another: {Wording.List(sections.Where((_, index) => index != taken - 1))}.");
        }

        return table;
    }

    private static bool IsWanted(string? section, int number, string title) =>
        section is null || (int.TryParse(section, CultureInfo.InvariantCulture, out int wanted)
            ? wanted == number
            : title.Contains(section, StringComparison.OrdinalIgnoreCase));

    private static DatedTable ReadTable(TableScanner scanner, TableRequest request, ReadContext context)
    {
        if (scanner.Header.RunsAcross)
        {
            return ReadTransposed(scanner, request, context);
        }

        Evidence evidence = new(scanner, request, context);
        Layout layout = Layout.Of(evidence);
        DatedTable table = ReadValues(scanner, layout, request, context);
        Adjustments.Apply(table, evidence, layout, column =>
        {
            // What there is to say of the dates and the names has been said.
            using TableScanner again = scanner.Again();
            return ReadValues(
                again,
                layout.Beside(column, scanner.Header[column]),
                request with { Content = Content.Returns, Unit = ReturnUnit.Auto },
                context.Apart());
        });
        return table with { IsLong = layout.AssetColumn is not null };
    }

    private static DatedTable ReadValues(TableScanner scanner, Layout layout, TableRequest request, ReadContext context)
    {
        ValueReader values = new(scanner.Sheet, scanner.Rows, layout, request, context);
        return values.Finish(layout.AssetColumn is null && layout.OwnDates is null
            ? WideReader.Read(scanner, layout, values, request, context)
            : PivotReader.Read(scanner, layout, values, request, context));
    }

    private static DatedTable ReadTransposed(TableScanner across, TableRequest request, ReadContext context)
    {
        Sheet sheet = TransposedRows.Sheet(across, request, context);
        try
        {
            using TableScanner scanner = new(sheet, dateName: null);
            return scanner.NextTable()
                ? ReadTable(scanner, request with { AssetColumn = null, DateColumn = null }, context)
                : throw NoTable(request);
        }
        catch (DataFileException error)
        {
            throw new DataFileException(
                $"{error.Message} The dates run across the page, so read 'row' as 'column' and the reverse.", error);
        }
    }

    private static DataFileException NoTable(TableRequest request) => new(request.DateColumn is { } name
        ? $"{request.Name}: there are no dates under a column {Wording.Quote(name)}. Check DataOptions.DateColumn."
        : $"{request.Name}: there is no table of dated values. It needs a header row, then rows with a date such as "
            + "2024-01-31, and commas, semicolons, tabs or spaces between the cells."
            + (request.Content == Content.Factors ? ""
                : " If the dates are bare numbers, give DataOptions.DateColumn."));
}
