namespace FactorCov.Data;

/// <summary>Which columns of a table hold the values, and whose they are.</summary>
/// <param name="Columns">The columns to read.</param>
/// <param name="Names">The series in each of them; unused in a long table.</param>
/// <param name="AssetColumn">In a long table, the column that names each row's series.</param>
internal sealed record Layout(int[] Columns, string[] Names, int? AssetColumn = null)
{
    /// <summary>Judges by the header and by the first row, on which <paramref name="rows"/> must stand.</summary>
    public static Layout Of(Header header, RowReader rows, TableRequest request, ReadContext context)
    {
        string place = Wording.Place(rows.Name, header.Row);
        int[] others = [.. Enumerable.Range(0, header.Names.Length).Where(column => !IsLabel(header, column))];
        if (others.Length == 0)
        {
            throw new DataFileException($"{place}: no column but the dates has a name. Name the columns of values.");
        }

        if (header.Fields is { } fields)
        {
            string field = Choose([.. others.Select(column => fields[column]).Distinct()]);
            int[] columns = [.. others.Where(column => fields[column] == field)];
            string[] tickers = [.. header.Names.Select((name, column) => fields[column] == field ? name : "")];
            ColumnNames.CheckDistinct(tickers, columns, place);
            return new Layout(columns, [.. columns.Select(column => tickers[column])]);
        }

        int? asset = request.AssetColumn is { } named
            ? ColumnNames.Require(header.Names, named, "--asset-column", place)
            : request.OneSeries ? null : FindAssetColumn(header, rows, others);
        string[] names = [.. others.Where(column => column != asset).Select(column => header.Names[column])];
        if (asset is null && !request.OneSeries && request.ValueColumn is null && !IsQuoteTable(names))
        {
            ColumnNames.CheckDistinct(header.Names, others, place);
            return new Layout(others, names);
        }

        int value = Array.IndexOf(header.Names, Choose(names));
        ColumnNames.CheckDistinct(header.Names, [value, asset ?? value], place);
        if (asset is { } key)
        {
            context.Notes.Add($"{rows.Name}: a long table, with names in column {Wording.Quote(header.NameOf(key))}.");
        }

        return new Layout([value], [request.Stem], asset);

        string Choose(string[] candidates) => ChooseValues(candidates, place, request, context);
    }

    // The dates, a column without a name, or the row numbers that pandas saves unasked.
    private static bool IsLabel(Header header, int column) =>
        column == header.DateColumn || header.Names[column] is "" or "Unnamed: 0" or "__index_level_0__";

    // OPEN and LOW are also tickers, so it takes most of a narrow table to be sure.
    private static bool IsQuoteTable(string[] names)
    {
        int quotes = names.Count(name => ColumnNames.Quotes.Contains(ColumnNames.Key(name)));
        return ColumnNames.Find(names, ColumnNames.Prices) >= 0 && (quotes >= 4 || (quotes >= 2 && names.Length <= 5));
    }

    private static int? FindAssetColumn(Header header, RowReader rows, int[] others)
    {
        string[] names = [.. others.Select(column => header.Names[column])];
        bool hasValues = ColumnNames.Find(names, [.. ColumnNames.Prices, .. ColumnNames.Returns]) >= 0;
        int[] texts = [.. others.Where(c => !NumberText.IsNumber(rows[c]) && !NumberText.IsMissing(rows[c]))];
        if (ColumnNames.Find(names, ColumnNames.Assets) is >= 0 and int found)
        {
            // A stock with the ticker ID has fractions under its name; a column of identifiers does not.
            int column = others[found];
            bool identifies = !rows[column].IsEmpty && !rows[column].ContainsAny('.', ',');
            if (texts.Contains(column) || (identifies && (hasValues || others.Length == 2)))
            {
                return column;
            }
        }

        return hasValues && texts is [int only] && !IsQuoteTable(names) ? only : null;
    }

    private static string ChooseValues(string[] candidates, string place, TableRequest request, ReadContext context)
    {
        bool prices = request.Content == Content.Prices;
        int index = request.ValueColumn is { } named
            ? ColumnNames.Require(candidates, named, "--column", place)
            : ColumnNames.Find(candidates, prices ? ColumnNames.Prices : ColumnNames.Returns);
        if (index < 0 && candidates.Length != 1)
        {
            bool swapped = ColumnNames.Find(candidates, prices ? ColumnNames.Returns : ColumnNames.Prices) >= 0;
            throw new DataFileException(
                $"{place}: it is not clear which of {Wording.Names(candidates)} holds the "
                + (prices ? "prices. " : "returns. ")
                + (request.Content == Content.Factors ? "Name that column 'value'."
                    : swapped ? $"Give the file as {(prices ? "--returns" : "--prices")}, or name one with --column."
                    : "Name one with --column."));
        }

        string chosen = candidates[Math.Max(index, 0)];
        context.Notes.Add($"{request.Name}: values are from column {Wording.Quote(chosen)}"
            + (candidates.Length > 1 && request.Content != Content.Factors ? "; --column picks another." : "."));
        return chosen;
    }
}
