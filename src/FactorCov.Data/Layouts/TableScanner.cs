namespace FactorCov.Data;

/// <summary>Walks the dated tables of a sheet, among its titles, remarks and footers.</summary>
/// <param name="sheet">Opened at once, and closed with the scanner.</param>
/// <param name="dateName">The column of dates, if the user named one.</param>
internal sealed class TableScanner(Sheet sheet, string? dateName) : IDisposable
{
    private const int LinesKept = 8;

    private readonly RowReader _rows = sheet.Open();
    private readonly List<Line> _above = [];
    private long _firstRow;
    private bool _inTable;
    private bool _onUnreadRow;

    public Sheet Sheet => sheet;

    public RowReader Rows => _rows;

    /// <summary>The current table's.</summary>
    public Header Header { get; private set; } = new("", 0, [], 0);

    /// <summary>Columns whose dates also make a row part of the table, where assets have dates of their own.</summary>
    public int[] OtherDates { get; set; } = [];

    /// <summary>Moves to the first row of the next table, if there is one.</summary>
    public bool NextTable()
    {
        while (NextRow())
        {
            // The rest of a table that nobody wants.
        }

        TableStart start = new(_rows, _above, dateName);
        while (_rows.Read())
        {
            if (start.Find() is { } header)
            {
                return Enter(header, []);
            }

            Remember();
        }

        return false;
    }

    /// <summary>A second scanner that stands before the first row of the current table.</summary>
    public TableScanner Again()
    {
        TableScanner again = new(sheet, dateName);
        try
        {
            while (again._rows.Read() && again._rows.Row < _firstRow)
            {
                // What stands above the table.
            }

            again.Enter(Header, OtherDates);
            return again;
        }
        catch
        {
            again.Dispose();
            throw;
        }
    }

    /// <summary>Moves to the table's next row. A row with values but no date is returned, to be refused.</summary>
    public bool NextRow()
    {
        if (!_inTable || _onUnreadRow)
        {
            _onUnreadRow = false;
            return _inTable;
        }

        while (_rows.Read())
        {
            bool repeatsHeader = _rows[0].SequenceEqual(Header.Names[0]) && _rows.Cells().SequenceEqual(Header.Names);
            if (repeatsHeader && _above.Count == 0)
            {
                // Files that were joined end to end.
                continue;
            }

            if (!repeatsHeader && IsTableRow())
            {
                _above.Clear();
                return true;
            }

            Remember();
            if (repeatsHeader || IsNewHeader())
            {
                break;
            }
        }

        return _inTable = false;
    }

    public void Dispose() => _rows.Dispose();

    private bool Enter(Header header, int[] otherDates)
    {
        (Header, OtherDates, _firstRow) = (header, otherDates, _rows.Row);
        _above.Clear();
        return _inTable = _onUnreadRow = true;
    }

    private bool IsTableRow()
    {
        ReadOnlySpan<char> date = _rows[Header.DateColumn];
        if (Header.RunsAcross)
        {
            return !_rows.IsRemark && _rows.Count > Header.DateColumn && !IsNewHeader()
                && (_rows.Count < Header.Names.Length
                    ? _rows.HasNumbers(except: 0)
                    : _rows.Width > 1 || !_rows[0].Contains(' '));
        }

        if (date is [>= '0' and <= '9', ..] && (!date.Contains(' ') || _rows.Width > 1))
        {
            return true;
        }

        foreach (int column in OtherDates)
        {
            if (DateText.IsDate(_rows[column]))
            {
                return true;
            }
        }

        // Spaces make cells of a footer's words, and one of them may be a year.
        bool hasValues = _rows.Count >= Header.Names.Length && _rows.HasNumbers(Header.DateColumn)
            && (_rows.Separator != ' ' || _rows.Cells().Count(cell => NumberText.IsNumber(cell)) * 2 > _rows.Count);
        return !_rows.IsRemark && (hasValues || DateText.IsDate(date));
    }

    private bool IsNewHeader()
    {
        ReadOnlySpan<char> date = _rows[Header.DateColumn];
        return Header.RunsAcross
            ? DateText.IsPlainlyDate(date)
            : _rows.Width > 1 && !_rows.HasNumbers(Header.DateColumn)
                && (date.IsEmpty || Vocabulary.Says(date.ToString(), Role.Calendar)
                    || (Header[0] == "" && _rows.Cells().AsSpan().SequenceEqual(Header.Names.AsSpan(1))))
                && !_rows.Cells().All(cell => NumberText.IsMissing(cell) && cell.Length != 1);
    }

    private void Remember()
    {
        if (_above.Count == LinesKept)
        {
            _above.RemoveAt(0);
        }

        _above.Add(new Line(_rows.Row, _rows.Cells()));
    }
}
