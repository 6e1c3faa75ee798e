using System.Text;
using ExcelDataReader;

namespace FactorCov.Data;

/// <summary>The rows of one worksheet of an Excel workbook.</summary>
internal sealed class WorkbookRows(string name, IExcelDataReader reader, CancellationToken cancellation)
    : StoredRows(name, cancellation)
{
    private long _row;

    // ExcelDataReader asks for code page 1252 by number, even for a workbook that holds only Unicode.
    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public override long Row => _row;

    public override int Count => reader.FieldCount;

    public static List<Sheet> Sheets(string name, Func<Stream> open, ReadContext context) => Guard(name, () =>
    {
        using Stream stream = open();
        using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(stream);
        List<Sheet> sheets = [];
        for (int index = 0; index < workbook.ResultsCount; index++, workbook.NextResult())
        {
            if (workbook.VisibleState is not ("hidden" or "veryhidden"))
            {
                string label = workbook.ResultsCount == 1 ? name : $"{name} (sheet {Wording.Quote(workbook.Name)})";
                int position = index;
                sheets.Add(new Sheet(workbook.Name, () => Guard(label, () => Open(label, open(), position, context))));
            }
        }

        return sheets;
    });

    public override bool TryGetStored(int column, out double value)
    {
        object? cell = column < Count ? reader.GetValue(column) : null;
        value = cell switch { double number => number, int whole => whole, _ => 0 };
        return cell is double or int;
    }

    public override void Dispose() => reader.Dispose();

    protected override bool Advance()
    {
        _row++;
        return Guard(Name, reader.Read);
    }

    protected override ReadOnlySpan<char> Text(int column) => Format(reader.GetValue(column));

    private static WorkbookRows Open(string name, Stream stream, int position, ReadContext context)
    {
        IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
        for (int skipped = 0; skipped < position; skipped++)
        {
            reader.NextResult();
        }

        return new WorkbookRows(name, reader, context.Cancellation);
    }
}
