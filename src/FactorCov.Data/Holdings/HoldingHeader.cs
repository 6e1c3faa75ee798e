namespace FactorCov.Data;

/// <summary>Finds the header of a file of weights, among its titles.</summary>
internal static class HoldingHeader
{
    /// <summary>
    /// Null if the sheet holds no weights. Only a header can vouch that the rows above it are titles.
    /// </summary>
    public static HoldingColumns? Find(Sheet sheet, bool alphas, ReadContext context)
    {
        using RowReader rows = sheet.Open();
        List<Line> lines = Line.First(sheet, Limits.Columns);
        HoldingColumns? Below(int header) => WithUnits(lines[header..]) is [Line names, _, ..] table
            ? new HoldingColumns(rows.Name, names, table[1..], alphas, context)
            : null;

        // A fund's titles come in pairs too, such as "Shares Outstanding, 1000000".
        int pair = lines.FindIndex(line => line.Cells.Length == 2 && NumberText.IsNumber(line[1]));
        int header = lines.FindIndex(line => IsHeader(line, context.Format));
        if (header >= 0 && (pair < 0 || header < pair || pair > 0 || lines[header].Cells.Length > 2))
        {
            if (pair >= 0 && pair < header)
            {
                context.Notes.Add(Invariant($"{rows.Name}: took all above the header in row {lines[header].Row} ")
                    + $"for titles, such as {Wording.Quote(lines[pair][0])}.");
            }

            return Below(header);
        }

        if (pair == 0)
        {
            return new HoldingColumns(rows.Name, new Line(0, ["asset", "weight"]), [], alphas, context);
        }

        // With two columns, one known name is enough. With none, the header is what stands above the first asset.
        List<Line> above = lines[..(pair < 0 ? lines.Count : pair)];
        header = above.FindLastIndex(line => line.Cells.Length == 2 && line.Cells.Any(IsKnown));
        header = header >= 0 ? header : lines.FindIndex(line => line.Cells.Length > 2 && !line.HasNumbers
            && Vocabulary.Best(line.Cells, Role.Asset) >= 0);
        header = header >= 0 ? header : lines[..Math.Max(0, lines.FindIndex(line => line.Cells.Any(context.Expects)))]
            .FindLastIndex(line => line.Cells.Length > 2 && !line.HasNumbers);
        if (header >= 0)
        {
            return Below(header);
        }

        Line? stray = pair < 0 ? above.FirstOrDefault() : above[^1];
        return stray is null ? null : throw new DataFileException(
            $"{Wording.Place(rows.Name, stray.Row)}: {Wording.Names(stray.Cells)} is neither an asset with its weight "
            + "nor the header asset,weight. Correct it, or add that header above the weights.");
    }

    private static bool IsKnown(string name) =>
        HoldingWords.IsHolding(name) || Vocabulary.Says(name, Role.Asset | Role.Alpha);

    private static bool IsHeader(Line line, FileFormat format) => line.Cells.Length > 1 && !line.HasNumbers
        && (new[] { format.WeightColumn, format.NameColumn }.OfType<string>()
                .Any(chosen => ColumnNames.Find(line.Cells, chosen) >= 0)
            || (Vocabulary.Best(line.Cells, Role.Asset) >= 0 && line.Cells.Any(HoldingWords.IsHolding)));

    // A row of units belongs to the header above it.
    private static List<Line> WithUnits(List<Line> lines) =>
        lines is [Line names, Line units, _, ..] && !units.HasNumbers && units.Cells.Any(cell => cell.Contains('%'))
            ? [new Line(units.Row, [.. names.Cells.Select((name, i) => Join(name, units[i]))]), .. lines[2..]]
            : lines;

    private static string Join(string name, string unit) =>
        unit.Contains('%') && !name.Contains('%') ? name + " %" : name;
}
