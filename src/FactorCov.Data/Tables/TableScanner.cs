namespace FactorCov.Data;

/// <summary>Finds the dated tables of a sheet among its titles, remarks and footers.</summary>
internal sealed class TableScanner(RowReader rows, string? dateName)
{
    private const int LinesKept = 6;
    private const int CellsSampled = 64;

    private readonly List<Line> _above = [];
    private Header? _header;
    private bool _inTable;
    private bool _onUnreadRow;

    /// <summary>Why the sheet seems to hold no table, if there is a better reason than the lack of dates.</summary>
    public DataFileException? Obstacle { get; private set; }

    /// <summary>Moves to the first row of the next table, or returns null at the end of the sheet.</summary>
    public Header? NextTable()
    {
        while (NextRow())
        {
            // The rest of a table that nobody wants.
        }

        while (_onUnreadRow || rows.Read())
        {
            _onUnreadRow = false;
            if (!rows.IsRemark && FindDateColumn() is >= 0 and int dateColumn)
            {
                _header = Header.From(_above, dateColumn, rows.Width);
                _above.Clear();
                _inTable = _onUnreadRow = true;
                return _header;
            }

            Remember();
        }

        return null;
    }

    /// <summary>Moves to the table's next row. A row with values but no date is returned, to be refused.</summary>
    public bool NextRow()
    {
        if (!_inTable || _onUnreadRow)
        {
            _onUnreadRow &= !_inTable;
            return _inTable;
        }

        while (rows.Read())
        {
            bool repeatsHeader = rows[0].SequenceEqual(_header!.Names[0]) && rows.Cells().SequenceEqual(_header.Names);
            if (repeatsHeader && _above.Count == 0)
            {
                // Files that were joined end to end.
                continue;
            }

            if (repeatsHeader || IsNewHeader(_header))
            {
                Remember();
                break;
            }

            if (IsTableRow(_header))
            {
                _above.Clear();
                return true;
            }

            Remember();
        }

        return _inTable = false;
    }

    private bool IsTableRow(Header header)
    {
        ReadOnlySpan<char> date = rows[header.DateColumn];
        bool full = rows.Count >= header.Names.Length;
        if (date is [>= '0' and <= '9', ..] && (rows.Width > 1 || !date.Contains(' ')))
        {
            return true;
        }

        return !rows.IsRemark && ((full && HasNumbers(header.DateColumn)) || DateText.IsDate(date));
    }

    private bool IsNewHeader(Header header)
    {
        ReadOnlySpan<char> date = rows[header.DateColumn];
        return date is not [>= '0' and <= '9', ..] && rows.Width > 1 && !HasNumbers(header.DateColumn)
            && (date.IsEmpty || ColumnNames.Find([date.ToString()], ColumnNames.Dates) >= 0)
            && !rows.Cells().All(cell => NumberText.IsMissing(cell) && cell.Length != 1);
    }

    // The column of dates if the current row opens a table, or else -1.
    private int FindDateColumn()
    {
        int named = NamedDateColumn();
        int dated = named >= 0 && DateText.IsDate(rows[named]) ? named
            : dateName is not null ? -1
            : Sample().FirstOrDefault(c => DateText.IsPlainlyDate(rows[c]), DateText.IsDate(rows[0]) ? 0 : -1);
        if (dated >= 0 && Sample().Count(column => DateText.IsPlainlyDate(rows[column])) > Math.Max(2, rows.Width - 2))
        {
            Obstacle ??= rows.Error("the dates run across the page. Transpose the table, so that each row has a date.");
            return -1;
        }

        // A first row with a bad date must be refused, not mistaken for the header.
        if (dated < 0)
        {
            bool fits = _above.Count > 0 && _above[^1].Cells.Length >= rows.Width && rows.Width > 1;
            int column = named >= 0 ? named : fits && _above[^1].Cells[0].Length == 0 && dateName is null ? 0 : -1;
            return column >= 0 && fits && HasNumbers(column) && !IsNamedHeader() ? column : -1;
        }

        bool headed = _above.Count > 0 && _above.TakeLast(2).Any(line => line.Cells.Length > 1);
        if (!headed && HasNumbers(dated))
        {
            throw rows.Error("the values have no header above them. Add a row that names the columns.");
        }

        bool onlyValues = Sample().All(column => column == dated || NumberText.IsMissing(rows[column]));
        return headed && (HasNumbers(dated) || dated == named || (onlyValues && rows.Count > 1)) ? dated : -1;
    }

    private bool IsNamedHeader() => ColumnNames.Find([rows[0].ToString()], ColumnNames.Dates) >= 0;

    private int NamedDateColumn()
    {
        foreach (Line line in _above.TakeLast(2).Reverse())
        {
            int column = dateName is null
                ? ColumnNames.Find(line.Cells, ColumnNames.Dates)
                : ColumnNames.Find(line.Cells, dateName);

            // DAY and TIME are also tickers, so a date in the first column outranks a name further right.
            if (column >= 0 && (dateName is not null || !DateText.IsPlainlyDate(rows[0]) || column == 0
                || DateText.IsPlainlyDate(rows[column])))
            {
                return column;
            }
        }

        return -1;
    }

    private IEnumerable<int> Sample() =>
        Enumerable.Range(0, rows.Count).Where(column => column < CellsSampled || column == rows.Count - 1);

    private bool HasNumbers(int except) =>
        Enumerable.Range(0, rows.Count).Any(column => column != except && NumberText.IsNumber(rows[column]));

    private void Remember()
    {
        if (_above.Count == LinesKept)
        {
            _above.RemoveAt(0);
        }

        _above.Add(new Line(rows.Row, rows.Cells()));
    }
}
