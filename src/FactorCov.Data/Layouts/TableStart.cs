namespace FactorCov.Data;

/// <summary>Tells the first row of a table from the titles and headers above it, by where its dates are.</summary>
/// <param name="rows">Stands on the row in question.</param>
/// <param name="above">The rows passed over since the last table.</param>
/// <param name="dateName">The column that the user named, if any.</param>
internal sealed class TableStart(RowReader rows, List<Line> above, string? dateName)
{
    private const int CellsSampled = 64;

    /// <summary>The table's header if the current row is its first, or else null.</summary>
    public Header? Find() =>
        rows.IsRemark ? null
        : Across() is { } across ? across
        : FindDateColumn() is >= 0 and int column ? Header.From(above, column, rows)
        : null;

    // Where a line's labels give way to a run of dates, or -1.
    private static int StartOfRun(int width, Func<int, string> cell, bool plain)
    {
        int first = 0, end = Math.Min(width, CellsSampled);
        while (first < end && !DateText.IsDate(cell(first)) && !NumberText.IsNumber(cell(first)))
        {
            first++;
        }

        int last = first;
        while (last < end && (plain ? DateText.IsPlainlyDate(cell(last)) : DateText.IsDate(cell(last))))
        {
            last++;
        }

        for (int after = last; after < end; after++)
        {
            if (NumberText.IsNumber(cell(after)))
            {
                return -1;
            }
        }

        return last - first >= 3 ? first : -1;
    }

    // The dates are in the line above, and this row has a name and no date of its own.
    private Header? Across()
    {
        if (above is not [.., Line line]
            || StartOfRun(line.Cells.Length, c => line[c], plain: false) is not (> 0 and int first))
        {
            return null;
        }

        // Tokyo's codes and CRSP's pass for years and serials, so bare numbers must also run like a calendar.
        string[] run = [.. line.Cells.Skip(first).Take(CellsSampled).TakeWhile(cell => DateText.IsDate(cell))];
        bool plain = DateText.IsPlainlyDate(run[0]);
        if (Enumerable.Range(0, first).Any(HoldsDate) || rows.Count < first + run.Length
            || (!plain && DateColumns.PeriodOf(run) is null))
        {
            return null;
        }

        // The first asset may have no values at all, but a title does not list this many dates.
        const int Many = 8;
        bool hasValues = Enumerable.Range(first, line.Cells.Length - first).Any(c => NumberText.IsNumber(rows[c]))
            || (run.Length > Many && Enumerable.Range(first, run.Length).All(c => NumberText.IsMissing(rows[c])));
        string title = above.Count > 1 ? above[^2][0] : "";
        return hasValues ? new Header(title, line.Row, line.Cells, first) { Block = [line], RunsAcross = true } : null;

        bool HoldsDate(int column) => DateText.IsPlainlyDate(rows[column])
            || (!plain && !Vocabulary.Says(line[column], Role.Asset)
                && (DateText.IsDate(rows[column]) || Vocabulary.Says(line[column], Role.Calendar)));
    }

    private int FindDateColumn()
    {
        List<int> named = NamedColumns();
        int dated = named.FindIndex(column => DateText.IsDate(rows[column])) is >= 0 and int found ? named[found] : -1;
        dated = dated >= 0 || dateName is not null ? dated : UnnamedDateColumn();

        // A first row with a bad date must be refused, not mistaken for the header.
        if (dated < 0)
        {
            bool fits = above.Count > 0 && above[^1].Cells.Length >= rows.Width && rows.Width > 1;
            int column = named is [int best, ..] ? best : fits && above[^1][0].Length == 0 && dateName is null ? 0 : -1;
            return column >= 0 && fits && rows.HasNumbers(column)
                && !Vocabulary.Says(rows[0].ToString(), Role.Calendar)
                ? column
                : -1;
        }

        if (!named.Contains(dated) && StartOfRun(rows.Width, column => rows[column].ToString(), plain: true) >= 0
            && !rows.HasNumbers(dated))
        {
            return -1;
        }

        bool headed = above.Count > 0
            && (above[^1].Cells.Length > 1 || (above.Count > 1 && above[^2].Cells.Length > 1));
        return rows.HasNumbers(dated) || (headed && (named.Contains(dated) || IsBlankBut(dated))) ? dated : -1;
    }

    // The columns that the two lines above call dates, the likeliest first.
    private List<int> NamedColumns()
    {
        for (int index = above.Count - 1; index >= Math.Max(0, above.Count - 2); index--)
        {
            Line line = above[index];
            List<int> columns = dateName is null ? Vocabulary.Ranked(line.Cells, Vocabulary.Dates)
                : ColumnNames.Find(line.Cells, dateName) is >= 0 and int chosen ? [chosen]
                : [];

            columns.RemoveAll(column => dateName is null && IsOutranked(line, column));
            if (columns.Count > 0)
            {
                return columns;
            }
        }

        return [];
    }

    // DAY and TIME are also tickers, so a date in the first column outranks a name further right.
    private bool IsOutranked(Line line, int column)
    {
        if (column == 0 || DateText.IsPlainlyDate(rows[column]) || !DateText.IsDate(rows[0]))
        {
            return false;
        }

        return DateText.IsPlainlyDate(rows[0])
            || (Vocabulary.CouldBeTicker(line[column]) && line[column] != "DATE"
                && !Vocabulary.Says(line[0], Role.Asset));
    }

    // A number is a date only in the first column, or in the first after the identifiers: 10001 is also a day of 1927.
    private int UnnamedDateColumn()
    {
        for (int column = 0; column < rows.Count; column++)
        {
            if ((column < CellsSampled || column == rows.Count - 1) && DateText.IsPlainlyDate(rows[column]))
            {
                return column;
            }
        }

        int first = 0;
        while (above.Count > 0 && Vocabulary.Says(above[^1][first], Role.Asset))
        {
            first++;
        }

        // A header's first cell may also describe its row, as "Ticker" does above yfinance's dates.
        bool isKey = first > 0 && above[^1].Cells.Length <= CellsSampled && rows[first].Length is 6 or 8
            && DateText.IsDate(rows[first]) && rows[0].Length != rows[first].Length;
        return isKey || (first > 0 && !DateText.IsDate(rows[0]) && DateText.IsDate(rows[first])) ? first
            : DateText.IsDate(rows[0]) ? 0
            : -1;
    }

    private bool IsBlankBut(int dated) => rows.Count > 1 && Enumerable.Range(0, Math.Min(rows.Count, CellsSampled))
        .All(column => column == dated || NumberText.IsMissing(rows[column]));
}
