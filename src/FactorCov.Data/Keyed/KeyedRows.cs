namespace FactorCov.Data;

/// <summary>
/// A cursor over a table whose rows are known by names rather than dates: exposures, links, limits, a model's parts.
/// </summary>
internal sealed class KeyedRows : IDisposable
{
    private const int RowsSearched = 100;

    private readonly Sheet _sheet;
    private readonly ReadContext _context;
    private readonly string[] _example;
    private readonly bool _headerIsOptional;
    private readonly RowReader _rows;
    private readonly NumberReader _numbers;
    private readonly Dictionary<(string, string?), long> _seen = [];
    private bool _startsOnRow;
    private long _count;

    private KeyedRows(Sheet sheet, ReadContext context, string[] example, bool headerIsOptional)
    {
        (_sheet, _context, _example, _headerIsOptional) = (sheet, context, example, headerIsOptional);
        _rows = sheet.Open();
        _numbers = new NumberReader(sheet, _rows, context);
    }

    public string[] Header { get; private set; } = [];

    /// <summary>The column that names each row.</summary>
    public int Key { get; private set; }

    public ReadContext Context => _context;

    /// <summary>The file and row of the header, for messages.</summary>
    public string HeaderPlace { get; private set; } = "";

    /// <summary>Reads the first sheet that has a header and a row below it.</summary>
    /// <param name="path">A file in any format, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <param name="example">A header to suggest, such as <c>asset,parent,weight</c>.</param>
    /// <param name="read">Turns the rows into the result.</param>
    /// <param name="headerIsOptional">Whether a first row with a number is data, in the example's columns.</param>
    /// <param name="rowsAreOptional">Whether a header alone is a table.</param>
    public static T Read<T>(
        string path,
        FileFormat? format,
        Action<string>? warn,
        string example,
        Func<KeyedRows, T> read,
        bool headerIsOptional = false,
        bool rowsAreOptional = false)
        where T : class => Sections.ReadFirst(path, format, warn, note: null, (sheet, context) =>
        {
            using KeyedRows probe = new(sheet, context, example.Split(','), headerIsOptional);
            return probe.FindHeader() && (rowsAreOptional || probe.Read()) ? probe.ReadAgain(read) : null;
        })
        ?? throw new DataFileException(
            $"{InputFile.NameOf(path)}: there are no rows. Write them below a header such as {example}.");

    /// <summary>Makes another pass from the top, and leaves this one where it is.</summary>
    public T ReadAgain<T>(Func<KeyedRows, T> read)
    {
        using KeyedRows again = new(_sheet, _context, _example, _headerIsOptional);
        again.FindHeader();
        return read(again);
    }

    /// <summary>Moves to the next row, past any remarks.</summary>
    public bool Read()
    {
        bool found = _startsOnRow || Advance();
        _startsOnRow = false;
        if (found)
        {
            _rows.CheckWidth(Header.Length);
            Limits.CheckShape(_rows.Name, ++_count, Header.Length);
        }

        return found;
    }

    /// <summary>The column with the most preferred of the names, in lower case without punctuation, or -1.</summary>
    public int Find(params string[] names) => ColumnNames.Find(Header, names);

    /// <summary>The same, for a column that must be there.</summary>
    public int Require(params string[] names) => Find(names) is >= 0 and int column ? column : throw HeaderError(
        $"there is no column {Wording.Quote(names[0])} among {Wording.Names(Header)}. Add it, or rename one.");

    /// <summary>A cell as it is written, which may be empty.</summary>
    public string Text(int column) => _rows.Label(column).ToString();

    /// <summary>A cell that must hold a name.</summary>
    public string Name(int column) => Text(column) is { Length: > 0 } name
        ? name
        : throw Error("the name is missing. Fill it in, or delete the row.", column);

    /// <summary>A cell that must hold a finite number.</summary>
    public double Number(int column) => NumberOrNaN(column) is var value && !double.IsNaN(value)
        ? value
        : throw Error("the number is missing. Fill it in, or delete the row.", column);

    /// <summary>A cell that holds a finite number, or is marked as missing.</summary>
    public double NumberOrNaN(int column) => _numbers.Read(column, Header[column]);

    public bool IsNumber(int column) =>
        _rows.TryGetStored(column, out double value) ? !double.IsNaN(value) : NumberText.IsNumber(_rows[column]);

    /// <summary>Refuses a name, or an ordered pair of names, that an earlier row had.</summary>
    public void CheckUnique(string name, string? other = null)
    {
        if (!_seen.TryAdd((name, other), _rows.Row))
        {
            string key = Wording.Quote(name) + (other is null ? "" : $" with {Wording.Quote(other)}");
            throw Error(Invariant($"{key} is a duplicate of row {_seen[(name, other)]}. Delete one of the two."));
        }
    }

    public void Warn(string problem) => _context.Warnings.Add($"{_rows.Name}: {problem}");

    public DataFileException Error(string problem, int? column = null) =>
        _rows.Error(problem, column is int index && Header[index].Length > 0 ? Header[index] : null);

    public DataFileException HeaderError(string problem) => new($"{HeaderPlace}: {problem}");

    public DataFileException FileError(string problem) => new($"{_rows.Name}: {problem}");

    public void Dispose() => _rows.Dispose();

    private bool Advance()
    {
        while (_rows.Read())
        {
            if (!_rows.IsRemark && !(Header.Length > 0 && _rows[0].SequenceEqual(Header[0])
                && _rows.Cells().SequenceEqual(Header)))
            {
                return true;
            }
        }

        return false;
    }

    // A row of one cell is a title, unless it heads a table of names alone. So is all above a plain header.
    private bool FindHeader()
    {
        List<Line> lines = Line.First(_sheet, RowsSearched);
        int first = lines.FindIndex(line => line.Cells.Length > 1 || line[0] == _example[0]);
        if (first < 0)
        {
            return false;
        }

        int named = lines.FindIndex(line => line.Cells.Length > 1 && !line.HasNumbers && Names(line.Cells) >= 0);
        bool standsApart = named > first && (lines[named].Cells.Length > lines[first].Cells.Length
            || (lines[named].Row > lines[named - 1].Row + 1
                && (lines[named].Cells.Contains(_example[0]) || Sections.IsHeader(lines[named].Cells))));
        int top = standsApart ? named : first;
        while (Advance() && _rows.Row < lines[top].Row)
        {
            // The titles.
        }

        _startsOnRow = _headerIsOptional && Enumerable.Range(1, _rows.Width - 1).Any(IsNumber);
        Header = _startsOnRow ? _example : _rows.Cells();
        HeaderPlace = Wording.Place(_rows.Name, _rows.Row);
        ColumnNames.CheckDistinct(Header, Enumerable.Range(0, Header.Length), HeaderPlace);
        Key = Math.Max(0, Names(Header));
        if (!_startsOnRow && _example[0] == "asset")
        {
            Key = NameColumn.Find(Header, lines[(top + 1)..], Key, HeaderPlace, _context);
        }

        return true;
    }

    // The first column, unless it is a row number or a label and a later one is headed as the rows' names are.
    private int Names(string[] header) =>
        _example[0] != "asset" ? ColumnNames.Find(header, _example[0])
        : Vocabulary.ExactRoleOf(header[0]).HasAny(Role.Asset)
            && ColumnNames.Find(header, ["name", "company", "id"]) != 0 ? 0
        : ColumnNames.Find(header, ["asset", "ticker", "symbol", "permno"]);
}
