using System.IO.Compression;
using System.Text;

namespace FactorCov.Data.Tests;

/// <summary>Writes zip files, and the smallest workbooks that Excel's format allows.</summary>
internal static class Archives
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Zip(params (string Name, string Text)[] entries)
    {
        using MemoryStream packed = new();
        using (ZipArchive archive = new(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in entries)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }

    /// <summary>
    /// Each sheet is given as CSV. Numbers are stored as numbers, "@45320" as a styled date, "%0.5" as a number shown
    /// in percent, and "#REF!" as an error.
    /// </summary>
    public static byte[] Workbook(params (string Name, string Csv)[] sheets) => Workbook("", sheets);

    public static byte[] Workbook(string settings, params (string Name, string Csv)[] sheets) => Zip(
    [
        ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><workbookPr {settings}/><sheets>"
            + string.Concat(sheets.Select((s, i) => $"<sheet name='{s.Name}' sheetId='{i + 1}' r:id='r{i}'/>"))
            + "</sheets></workbook>"),
        ("xl/_rels/workbook.xml.rels",
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + string.Concat(sheets.Select((_, i) =>
                $"<Relationship Id='r{i}' Type='{Links}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>"))
            + $"<Relationship Id='s' Type='{Links}/styles' Target='styles.xml'/></Relationships>"),
        ("xl/styles.xml",
            $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0' xfId='0'/>"
            + "<xf numFmtId='14' xfId='0' applyNumberFormat='1'/>"
            + "<xf numFmtId='10' xfId='0' applyNumberFormat='1'/></cellXfs></styleSheet>"),
        .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i + 1}.xml", Sheet(sheet.Csv))),
    ]);

    private static string Sheet(string csv) => $"<worksheet xmlns='{Main}'><sheetData>"
        + string.Concat(csv.Split('\n').Select((line, row) => $"<row r='{row + 1}'>"
            + string.Concat(line.Split(',').Select((text, column) => Cell($"{Letters(column)}{row + 1}", text)))
            + "</row>"))
        + "</sheetData></worksheet>";

    private static string Letters(int column) =>
        (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));

    private static string Cell(string place, string text) => text switch
    {
        "" => "",
        ['@', ..] => $"<c r='{place}' s='1'><v>{text[1..]}</v></c>",
        ['%', >= '0' and <= '9', ..] => $"<c r='{place}' s='2'><v>{text[1..]}</v></c>",
        ['#', ..] => $"<c r='{place}' t='e'><v>{text}</v></c>",
        _ when NumberText.IsNumber(text) => $"<c r='{place}'><v>{text}</v></c>",
        _ => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
    };
}
