namespace FactorCov.Data;

/// <summary>A cursor over the rows of a sheet, whatever its format. It passes over empty rows.</summary>
internal abstract class RowReader(string name, CancellationToken cancellation) : IDisposable
{
    /// <summary>What messages call the sheet.</summary>
    public string Name => name;

    /// <summary>The row's number from 1, as an editor or a spreadsheet shows it.</summary>
    public abstract long Row { get; }

    public abstract int Count { get; }

    /// <summary>The character between cells, for a text file.</summary>
    public virtual char? Separator => null;

    /// <summary>The day from which the format counts, for dates that are bare numbers.</summary>
    public virtual DateTime DayZero => DayCounts.Excel;

    /// <summary>The number of cells up to the last that holds anything.</summary>
    public virtual int Width
    {
        get
        {
            int width = Count;
            while (width > 0 && this[width - 1].IsEmpty)
            {
                width--;
            }

            return width;
        }
    }

    /// <summary>Whether the row is a comment or a line such as "Source: ..." that no table would hold.</summary>
    public bool IsRemark => Separator == ' '
        ? this[0] is ['#', ..] or [.., ':']
        : this[0].StartsWith("# ") || (Width == 1 && (this[0].StartsWith('#') || this[0].Contains(": ", default)));

    /// <summary>A cell's trimmed text, valid until the next row; empty past the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] => column < Count ? Text(column) : default;

    public bool Read()
    {
        do
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Advance())
            {
                return false;
            }

            Limits.CheckShape(name, 1, Count);
        }
        while (Width == 0);
        return true;
    }

    /// <summary>Gets a cell that the format stores as a number, with no trip through text.</summary>
    public virtual bool TryGetStored(int column, out double value)
    {
        value = 0;
        return false;
    }

    /// <summary>Whether a stored number is displayed in percent, so that 0.5 reads 50%.</summary>
    public virtual bool IsShownInPercent(int column) => false;

    /// <summary>A short cut for a cell of text that is a plain number. False says nothing about the cell.</summary>
    public virtual bool TryGetPlain(int column, DecimalMark mark, out double value)
    {
        value = 0;
        return false;
    }

    /// <summary>The same for many cells. Asking for each row with one parser lets the reader work ahead.</summary>
    public virtual PlainRow GetPlain(RowParser parser) => default;

    /// <summary>A cell as a name. Text pasted from a web page has no-break spaces that look like any other.</summary>
    public ReadOnlySpan<char> Label(int column)
    {
        ReadOnlySpan<char> text = this[column];
        return text.Contains('\u00A0') ? text.ToString().Replace('\u00A0', ' ') : text;
    }

    public string[] Cells()
    {
        string[] cells = new string[Width];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = Label(column).ToString();
        }

        return cells;
    }

    public bool HasNumbers(int except = -1) =>
        Enumerable.Range(0, Count).Any(column => column != except && NumberText.IsNumber(this[column]));

    /// <summary>Refuses a row whose cells cannot be matched with the header's.</summary>
    public void CheckWidth(int expected)
    {
        if (Count < expected || (Count > expected && Width > expected))
        {
            throw Error(
                Invariant($"the row has {Wording.Count(Count < expected ? Count : Width, "cell")}, not {expected}. ")
                + "Complete a row that was cut short, and put quotes around a cell that holds the separator.");
        }
    }

    public DataFileException Error(string problem, string? column = null) =>
        new($"{Wording.Place(name, Row, column)}: {problem}");

    public abstract void Dispose();

    protected abstract bool Advance();

    protected abstract ReadOnlySpan<char> Text(int column);
}
