using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace FactorCov.Data.Tests;

/// <summary>Every layout that quotes can take, and every format that a grid of cells can be saved in.</summary>
internal static class Forms
{
    public static Dictionary<string, Func<Quotes, string[][]>> Layouts { get; } = new()
    {
        ["wide"] = q => Grid(q, [["Date", .. q.Names]], d => [q.Date(d), .. Closes(q, d)]),
        ["dates last"] = q => Grid(q, [[.. q.Names, "when"]], d => [.. Closes(q, d), q.Date(d)]),
        ["newest first"] = q => [["Date", .. q.Names], .. Layouts!["wide"](q).Skip(1).Reverse()],
        ["compact dates"] = q => Grid(q, [["Date", .. q.Names]], d => [q.Date(d, "yyyyMMdd"), .. Closes(q, d)]),
        ["year, month and day"] = q => Grid(
            q, [["year", "month", "day", .. q.Names]], d => [.. q.Date(d, "yyyy M d").Split(' '), .. Closes(q, d)]),
        ["long"] = q => [["asset", "date", "price"], .. Pairs(q, (a, d) => [q.Names[a], q.Date(d), q.Cell(a, d)])],
        ["long by date, under unknown names"] = q =>
        [
            ["when", "who", "open", "close"],
            .. Pairs(q, (a, d) => [q.Date(d), q.Names[a], q.Cell(a, d, 'o'), q.Cell(a, d)]).OrderBy(row => row[0]),
        ],
        ["melted"] = q =>
        [
            ["date", "ticker", "field", "value"],
            .. Pairs(q, (a, d) => [q.Date(d), q.Names[a], "Open", q.Cell(a, d, 'o')]),
            .. Pairs(q, (a, d) => [q.Date(d), q.Names[a], "Close", q.Cell(a, d)]),
        ],
        ["joined names"] = q => Bars(q, (asset, field) => [$"{asset}_{field}"], "Open High Low Close Volume"),
        ["joined names, field first"] = q =>
            Bars(q, (asset, field) => [$"PX_{field}.{asset}"], "OPEN HIGH LOW LAST VOLUME"),
        ["joined names in an unknown language"] = q => Bars(q, (asset, field) => [$"{asset}.{field}"], Finnish),
        ["tickers above fields"] = q => Bars(q, (asset, field) => [asset, field], "Open High Low Close Volume"),
        ["fields above tickers"] = q => Bars(q, (asset, field) => [field, asset], "Open High Low Close Volume"),
        ["stacked in an unknown language"] = q => Bars(q, (asset, field) => [field, asset], Finnish),
        ["dates for each"] = q => Blocks(q, [[.. q.Names.SelectMany((name, a) => new[] { $"Date{a}", name })]]),
        ["dates for each, under tickers"] = q => Blocks(
            q, [Each(q, name => [name, ""]), Each(q, _ => ["Date", "PX_LAST"])]),
        ["dates for each, named by tickers"] = q =>
            Blocks(q, [Each(q, name => [name, "PX_LAST"])]),
        ["transposed"] = q =>
        [
            ["Ticker", "Sector", .. q.Days.Select(d => q.Date(d))],
            .. q.Assets.Select(a => (string[])[q.Names[a], "Tools", .. q.Days.Select(d => q.Cell(a, d))]),
        ],
        ["transposed, with fields"] = q =>
        [
            ["who", "what", .. q.Days.Select(d => q.Date(d, "yyyyMMdd"))],
            .. from a in q.Assets
               from field in new[] { "high", "close" }
               select (string[])[q.Names[a], field, .. q.Days.Select(d => q.Cell(a, d, field[0]))],
        ],
    };

    /// <summary>A format gives null for a grid that it cannot hold.</summary>
    public static Dictionary<string, Func<string[][], byte[]?>> Formats { get; } = new()
    {
        ["CSV"] = grid => Encoding.UTF8.GetBytes(Text(grid, ",", cell => cell)),
        ["quoted"] = grid => Encoding.UTF8.GetBytes(Text(grid, ",", cell => $"\"{cell}\"").ReplaceLineEndings("\r\n")),
        ["German"] = grid =>
            Encoding.UTF8.GetBytes(Text(grid, ";", c => NumberText.IsNumber(c) ? c.Replace('.', ',') : c)),
        ["tabs in UTF-16"] = grid => Encoding.Unicode.GetBytes("\uFEFF" + Text(grid, "\t", cell => cell)),
        ["spaces"] = grid => Encoding.UTF8.GetBytes(Text(grid, " ", cell => (cell == "" ? "\"\"" : cell).PadLeft(9))),
        ["zip"] = grid => Archives.Zip(("quotes.txt", Text(grid, "|", cell => cell))),
        ["xlsx"] = grid => Archives.Workbook(("Quotes", Text(grid, ",", cell => cell))),
        ["Parquet"] = grid => grid[0].Distinct().Count() == grid[0].Length && grid[1].Any(c => NumberText.IsNumber(c))
            ? Parquet(grid)
            : null,
    };

    private static string Finnish => "avaus ylin alin loppu vaihto";

    public static string Text(string[][] grid, string separator, Func<string, string> spell) =>
        string.Join('\n', grid.Select(row => string.Join(separator, row.Select(spell))));

    /// <summary>Saves each array as a column.</summary>
    public static byte[] Parquet(Dictionary<string, string> metadata, params (DataField Field, Array Values)[] columns)
    {
        using MemoryStream stream = new();
        Task.Run(async () =>
        {
            await using ParquetWriter writer =
                await ParquetWriter.CreateAsync(new(columns.Select(c => c.Field)), stream);
            writer.CustomMetadata = metadata;
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((DataField field, Array values) in columns)
            {
                await (values switch
                {
                    double?[] numbers => group.WriteAsync<double>(field, numbers.AsMemory()),
                    float[] numbers => group.WriteAsync<float>(field, numbers.AsMemory()),
                    int[] numbers => group.WriteAsync<int>(field, numbers.AsMemory()),
                    DateTime[] times => group.WriteAsync<DateTime>(field, times.AsMemory()),
                    _ => group.WriteAsync(field, (string[])values),
                });
            }
        }).GetAwaiter().GetResult();
        return stream.ToArray();
    }

    private static byte[] Parquet(string[][] grid) => Parquet([], [.. grid[0].Select((name, column) =>
        grid.Skip(1).Select(row => row[column]).ToArray() is var cells
            && cells.All(c => c == "" || NumberText.IsNumber(c))
            ? ((DataField)new DataField<double?>(name), (Array)Array.ConvertAll(cells, ToNumber))
            : (new DataField<string>(name), cells))]);

    private static double? ToNumber(string cell) =>
        cell == "" ? null : double.Parse(cell, CultureInfo.InvariantCulture);

    private static string[][] Grid(Quotes quotes, string[][] header, Func<int, string[]> row) =>
        [.. header, .. quotes.Days.Select(row)];

    private static string[] Each(Quotes quotes, Func<string, string[]> cells) => [.. quotes.Names.SelectMany(cells)];

    private static IEnumerable<string> Closes(Quotes quotes, int day) => quotes.Assets.Select(a => quotes.Cell(a, day));

    private static IEnumerable<string[]> Pairs(Quotes quotes, Func<int, int, string[]> row) =>
        from asset in quotes.Assets from day in quotes.Days where quotes.Has(asset, day) select row(asset, day);

    private static string[][] Bars(Quotes quotes, Func<string, string, string[]> title, string fields)
    {
        string[][] titles = [.. from asset in quotes.Names from field in fields.Split(' ') select title(asset, field)];
        string[][] header = [.. titles[0].Select((_, row) => (string[])["", .. titles.Select(cells => cells[row])])];
        header[^1][0] = "Date";
        return Grid(quotes, header, day =>
            [quotes.Date(day), .. from a in quotes.Assets from field in "ohlcv" select quotes.Cell(a, day, field)]);
    }

    // Each asset lists only its own days, so the blocks drift apart.
    private static string[][] Blocks(Quotes quotes, string[][] header)
    {
        int[][] days = [.. quotes.Assets.Select(a => quotes.Days.Where(day => quotes.Has(a, day)).ToArray())];
        return Grid(quotes, header, row => [.. quotes.Assets.SelectMany(a =>
            row < days[a].Length ? new[] { quotes.Date(days[a][row]), quotes.Cell(a, days[a][row]) } : ["", ""])]);
    }
}
