using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;

namespace FactorCov.Data;

/// <summary>The rows of one worksheet of an Excel workbook.</summary>
internal sealed class WorkbookRows(string name, IExcelDataReader reader, bool from1904, CancellationToken cancellation)
    : StoredRows(name, cancellation)
{
    private long _row;

    // ExcelDataReader asks for code page 1252 by number, even for a workbook that holds only Unicode.
    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public override long Row => _row;

    public override int Count => reader.FieldCount;

    // The library applies this to cells that are styled as dates, but does not say so.
    public override DateTime DayZero => from1904 ? new DateTime(1904, 1, 1) : DayCounts.Excel;

    /// <summary>The visible sheets. <paramref name="settings"/> is workbook.xml, if the format has one.</summary>
    public static List<Sheet> Sheets(
        string name, Func<Stream> open, ReadContext context, ZipArchiveEntry? settings = null) => Guard(name, () =>
    {
        bool from1904 = settings is not null && CountsFrom1904(settings);
        using Stream stream = open();
        using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(stream);
        List<Sheet> sheets = [];
        for (int index = 0; index < workbook.ResultsCount; index++, workbook.NextResult())
        {
            if (workbook.VisibleState is not ("hidden" or "veryhidden"))
            {
                string label = workbook.ResultsCount == 1 ? name : $"{name} (sheet {Wording.Quote(workbook.Name)})";
                int position = index;
                sheets.Add(new Sheet(workbook.Name, () => Guard(
                    label, () => new WorkbookRows(label, Open(open(), position), from1904, context.Cancellation))));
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

    // A sign in quotes or after a backslash is mere text, and scales nothing.
    public override bool IsShownInPercent(int column) =>
        TryGetStored(column, out _) && reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) is { } format
        && format.IndexOf('%') is > 0 and int sign && format[sign - 1] != '\\'
        && format.AsSpan(0, sign).Count('"') % 2 == 0;

    public override void Dispose() => reader.Dispose();

    protected override bool Advance()
    {
        _row++;
        return Guard(Name, reader.Read);
    }

    protected override ReadOnlySpan<char> Text(int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            var error => $"#{error}!",
        },
        var value => Format(value),
    };

    private static bool CountsFrom1904(ZipArchiveEntry settings)
    {
        using XmlReader xml = XmlReader.Create(settings.Open(), new XmlReaderSettings { CloseInput = true });
        while (xml.Read())
        {
            if (xml.LocalName == "workbookPr" && xml.GetAttribute("date1904") is { } written)
            {
                return written is "1" or "true";
            }
        }

        return false;
    }

    private static IExcelDataReader Open(Stream stream, int position)
    {
        IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
        for (int skipped = 0; skipped < position; skipped++)
        {
            reader.NextResult();
        }

        return reader;
    }
}
