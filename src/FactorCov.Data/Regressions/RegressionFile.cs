namespace FactorCov.Data;

/// <summary>Reads a system of regressions from a long table with one row for each equation and time.</summary>
public static class RegressionFile
{
    /// <summary>
    /// Reads the equations in order of first appearance, each with its earliest time first. The rows may come in any
    /// order.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="equation">The column that names each row's equation (<c>--equation</c>).</param>
    /// <param name="time">The column of years, whole numbers or dates (<c>--time</c>).</param>
    /// <param name="response">The column to explain (<c>--response</c>).</param>
    /// <param name="regressors">
    /// The columns that explain it (<c>--regressors</c>). One that is wholly empty for an equation is not among that
    /// equation's regressors.
    /// </param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings, such as that the text was read as Windows-1252.</param>
    /// <exception cref="DataFileException">A column, value or time is missing, or a time repeats.</exception>
    public static IReadOnlyList<SurEquation> Read(
        string path,
        string equation,
        string time,
        string response,
        IEnumerable<string> regressors,
        FileFormat? format = null,
        Action<string>? warn = null)
    {
        ArgumentNullException.ThrowIfNull(equation);
        ArgumentNullException.ThrowIfNull(time);
        ArgumentNullException.ThrowIfNull(response);
        ArgumentNullException.ThrowIfNull(regressors);
        string[] wanted = [equation, time, response, .. regressors];
        (string Place, string[] Cells, int Found) closest = ("", [], -1);
        return Sections.ReadFirst(path, format, warn, note: null, ReadSheet) ?? throw Refusal();

        SurEquation[]? ReadSheet(Sheet sheet, ReadContext context)
        {
            const int RowsSearched = 100;
            using RowReader rows = sheet.Open();
            for (int searched = 0; searched < RowsSearched && rows.Read(); searched++)
            {
                string[] cells = rows.Cells();
                int found = wanted.Count(name => ColumnNames.Find(cells, name) >= 0);
                closest = found > closest.Found ? (Wording.Place(rows.Name, rows.Row), cells, found) : closest;
                if (found == wanted.Length)
                {
                    return RegressionTable.Read(sheet, rows, cells, Locate(cells, wanted, closest.Place), context);
                }
            }

            return null;
        }

        DataFileException Refusal()
        {
            // The row that came closest to the header shows which column is missing.
            if (closest.Found >= 0)
            {
                Locate(closest.Cells, wanted, closest.Place);
            }

            return new($"{InputFile.NameOf(path)}: the file is empty. Give a table with a header row.");
        }
    }

    private static int[] Locate(string[] header, string[] wanted, string place)
    {
        string[] arguments = ["equation", "time", "response", "regressors"];
        int[] columns = [.. wanted.Select((name, i) =>
            ColumnNames.Require(header, name, $"the argument {arguments[Math.Min(i, 3)]}", place))];
        ColumnNames.CheckDistinct(header, columns, place);

        // The time may also be a regressor, as a trend.
        return columns.Skip(2).CountBy(column => column).FirstOrDefault(uses => uses.Value > 1) is { Value: > 1 } twice
            ? throw new DataFileException($"{place}: the column {Wording.Quote(header[twice.Key])} is given twice "
                + "in the argument response and the argument regressors. Give it once.")
            : columns;
    }
}
