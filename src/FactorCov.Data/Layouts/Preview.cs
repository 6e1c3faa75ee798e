namespace FactorCov.Data;

/// <summary>
/// Looks down a table with a reader of its own, for what the header and the first row leave open. It reads only when
/// asked, and stops quietly at a fault, which the table's reader will meet in its turn.
/// </summary>
internal sealed class Preview(TableScanner table)
{
    /// <summary>The columns that are fetched together. A layout that repeats shows within them.</summary>
    public const int Leading = 64;

    private const int MostRows = 100, MostCells = 1 << 20, MostRowsSearched = 1 << 18;

    private readonly Dictionary<int, string[]> _columns = [];

    /// <summary>A column's first cells.</summary>
    public string[] this[int column]
    {
        get
        {
            if (!_columns.ContainsKey(column))
            {
                Fetch(column < Leading
                    ? Enumerable.Range(0, Math.Max(column + 1, Math.Min(Leading, Width)))
                    : [column]);
            }

            return _columns[column];
        }
    }

    private int Width => table.Rows.Count;

    /// <summary>Fetches columns in one pass.</summary>
    public void Fetch(IEnumerable<int> columns)
    {
        int[] wanted = [.. columns.Where(column => !_columns.ContainsKey(column))];
        List<string>[] cells = Array.ConvertAll(wanted, _ => new List<string>());

        // A very wide table gives fewer rows, since each takes long to read.
        Walk(wanted.Length == 0 ? 0 : Math.Clamp(MostCells / Width, MostRows / 2, MostRows), rows =>
        {
            for (int index = 0; index < wanted.Length; index++)
            {
                cells[index].Add(rows.Label(wanted[index]).ToString());
            }

            return true;
        });
        for (int index = 0; index < wanted.Length; index++)
        {
            _columns[wanted[index]] = [.. cells[index]];
        }
    }

    /// <summary>A column's first cells as numbers, with NaN for anything else.</summary>
    public double[] Numbers(int column)
    {
        string[] cells = this[column];
        bool commas = Array.Exists(cells, cell => cell.Contains(',') && NumberText.MarkOf(cell) == DecimalMark.Comma);
        DecimalMark mark = commas ? DecimalMark.Comma : DecimalMark.Point;
        return Array.ConvertAll(cells, cell => NumberText.TryParse(cell, mark, out double value) ? value : double.NaN);
    }

    /// <summary>Whether a column holds some text, and no number.</summary>
    public bool IsText(int column) =>
        !this[column].Any(cell => NumberText.IsNumber(cell)) && !this[column].All(cell => NumberText.IsMissing(cell));

    /// <summary>Which of the columns differ between the first two rows that share a date; null if none do.</summary>
    public int[]? TellApart(DateSource dates, int[] columns)
    {
        Dictionary<string, string[]> seen = [];
        int[]? different = null;
        Walk(MostRowsSearched, rows =>
        {
            string date = dates.Text(rows).ToString();
            string[] cells = Array.ConvertAll(columns, column => rows[column].ToString());
            if (!seen.TryAdd(date, cells))
            {
                different =
                    [.. columns.Where((_, i) => cells[i] != seen[date][i] && cells[i] != "" && seen[date][i] != "")];
            }

            return different is null;
        });
        return different;
    }

    /// <summary>The texts in the whole of a column, or as many as show that they are not a few fields.</summary>
    public string[] Distinct(int column)
    {
        Numbering texts = new();
        Walk(int.MaxValue, rows => texts.Of(rows[column]) < Leading);
        return [.. texts.Texts];
    }

    private void Walk(int most, Func<RowReader, bool> visit)
    {
        if (most == 0)
        {
            return;
        }

        using TableScanner again = table.Again();
        try
        {
            for (int row = 0; row < most && again.NextRow() && visit(again.Rows); row++)
            {
                // The visit is the work.
            }
        }
        catch (Exception error) when (error is DataFileException or InvalidDataException)
        {
            // The rows so far are the sample.
        }
    }
}
