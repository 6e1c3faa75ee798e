namespace FactorCov.Data;

/// <summary>
/// A table whose dates run across the page, turned so that it reads like any other. Its column of names becomes the
/// header, above a column of fields if it has one. Row and column keep their numbers, but change places.
/// </summary>
internal sealed class TransposedRows(
    RowReader source, List<TransposedRows.Series> lines, int[] columns, CancellationToken cancellation)
    : RowReader(source.Name, cancellation)
{
    private int _index = -1;

    public override long Row => columns[_index] + 1;

    public override int Count => lines.Count;

    public override char? Separator => source.Separator is ' ' or '\t' ? '|' : source.Separator;

    public override DateTime DayZero => source.DayZero;

    /// <summary>Takes the scanner's table into memory.</summary>
    public static Sheet Sheet(TableScanner table, TableRequest request, ReadContext context)
    {
        (RowReader rows, Header header) = (table.Rows, table.Header);
        int[] dated = [.. Enumerable.Range(0, header.Names.Length).Where(column => column >= header.DateColumn
            && (DateText.IsDate(header[column]) || header[column] is [>= '0' and <= '9', ..]))];
        int[] labels = ChooseLabels(table, [.. Enumerable.Range(0, header.Names.Length).Except(dated)], request);
        context.Notes.Add($"{request.Name}: the dates run across the page, with names in column "
            + $"{Wording.Quote(header.NameOf(labels[0]))}.");
        string[] dates = [.. header.Names];
        Array.ForEach(labels, column => dates[column] = column == labels[^1] ? "Date" : "");
        List<Series> lines = [new Series(dates, null)];
        while (table.NextRow())
        {
            rows.CheckWidth(header.Names.Length);
            Limits.CheckShape(rows.Name, dated.Length, lines.Count);
            lines.Add(rows[labels[0]].IsEmpty
                ? throw rows.Error("the values have no name. Name them, or delete the row.", header.NameOf(labels[0]))
                : Series.Of(rows, header.Names.Length, labels));
        }

        return new Sheet("", () => new TransposedRows(rows, lines, [.. labels, .. dated], context.Cancellation));
    }

    public override bool TryGetStored(int column, out double value)
    {
        value = column < Count ? lines[column].Stored?[columns[_index]] ?? double.NaN : double.NaN;
        return !double.IsNaN(value);
    }

    public override void Dispose()
    {
    }

    protected override bool Advance() => _index + 1 < columns.Length && ++_index >= 0;

    protected override ReadOnlySpan<char> Text(int column) =>
        TryGetStored(column, out double value) ? StoredRows.Format(value) : lines[column][columns[_index]];

    private static int[] ChooseLabels(TableScanner table, int[] labels, TableRequest request)
    {
        Header header = table.Header;
        int[] fields = Array.FindAll(labels, column => table.Rows[column].ToString() is var cell
            && Vocabulary.Says(cell, Role.Field) && !Vocabulary.CouldBeTicker(cell) && labels.Length > 1);
        int[] others = labels.Except(fields).ToArray() is { Length: > 0 } rest ? rest : labels;
        string place = Wording.Place(table.Rows.Name, header.Row);
        int names = request.AssetColumn is { } named
            ? ColumnNames.Require(header.Names, named, "DataOptions.AssetColumn", place)
            : Vocabulary.Best(Array.ConvertAll(others, header.NameOf), Role.Asset) is >= 0 and int best ? others[best]
            : others.FirstOrDefault(column => !NumberText.IsNumber(table.Rows[column]), others[0]);
        return [names, .. fields.Where(column => column != names).Take(1)];
    }

    /// <summary>
    /// One row of the file. Its texts share a string, since a string each would take five times the room.
    /// </summary>
    internal sealed class Series
    {
        private readonly string _text;
        private readonly int[] _starts;

        public Series(string[] cells, double[]? stored)
        {
            (_text, _starts, Stored) = (string.Concat(cells), new int[cells.Length + 1], stored);
            for (int column = 0; column < cells.Length; column++)
            {
                _starts[column + 1] = _starts[column] + cells[column].Length;
            }
        }

        /// <summary>The cells that the format stores as numbers, with NaN for the rest.</summary>
        public double[]? Stored { get; }

        public ReadOnlySpan<char> this[int column] => _text.AsSpan(_starts[column].._starts[column + 1]);

        public static Series Of(RowReader rows, int width, int[] labels)
        {
            string[] cells = new string[width];
            double[]? stored = null;
            for (int column = 0; column < width; column++)
            {
                double value = 0;
                bool isNumber = !labels.Contains(column) && rows.TryGetStored(column, out value);
                cells[column] = isNumber ? "" : rows.Label(column).ToString();
                if (isNumber)
                {
                    (stored ??= [.. Enumerable.Repeat(double.NaN, width)])[column] = value;
                }
            }

            return new Series(cells, stored);
        }
    }
}
