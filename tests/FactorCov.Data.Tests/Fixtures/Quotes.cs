using System.Globalization;

namespace FactorCov.Data.Tests;

/// <summary>Made-up daily bars on weekdays, to be written in any layout.</summary>
internal sealed class Quotes
{
    private readonly double[,][] _bars;

    public Quotes(int seed, int assets, int days, double missing = 0)
    {
        Random random = new(seed);
        DateTime first = new DateTime(2015, 1, 5).AddDays(7 * random.Next(400));
        Dates = [.. Enumerable.Range(0, days).Select(day => first.AddDays((day / 5 * 7) + (day % 5)))];
        Names = [.. Enumerable.Range(0, assets).Select(asset => new string((char)('A' + asset), 3))];
        _bars = new double[assets, days][];
        for (int asset = 0; asset < assets; asset++)
        {
            double close = 20 + (200 * random.NextDouble());
            for (int day = 0; day < days; day++)
            {
                double open = close * Move(0.004);
                close = open * Move(0.02);
                double high = Math.Max(open, close) * (1 + (0.01 * random.NextDouble()));
                double low = Math.Min(open, close) * (1 - (0.01 * random.NextDouble()));
                bool absent = asset > 0 && day > 0 && random.NextDouble() < missing;
                _bars[asset, day] = absent ? [] : [open, high, low, close, random.Next(100_000, 9_000_000)];
            }
        }

        double Move(double size) => 1 + (size * ((2 * random.NextDouble()) - 1));
    }

    public string[] Names { get; }

    public DateTime[] Dates { get; }

    public IEnumerable<int> Assets => Enumerable.Range(0, Names.Length);

    public IEnumerable<int> Days => Enumerable.Range(0, Dates.Length);

    public bool Has(int asset, int day) => _bars[asset, day].Length > 0;

    public string Date(int day, string format = "yyyy-MM-dd") =>
        Dates[day].ToString(format, CultureInfo.InvariantCulture);

    /// <summary>The field with one of the initials o, h, l, c and v; empty if the asset has no bar that day.</summary>
    public string Cell(int asset, int day, char field = 'c') =>
        Has(asset, day)
            ? _bars[asset, day]["ohlcv".IndexOf(field)].ToString("0.####", CultureInfo.InvariantCulture)
            : "";

    /// <summary>Asserts that the table holds the closes, and no more.</summary>
    public void AssertCloses(DatedTable table, string where = "")
    {
        Assert.True(Names.Length == table.Names.Length, $"{where}: {string.Join(' ', table.Names)}");
        Assert.True(Dates.SequenceEqual(table.Rows.Select(row => row.Date)), $"{where}: {table.Range}");
        Assert.True(
            Days.All(day => table.Rows[day].Values.SequenceEqual(Assets.Select(asset =>
                Has(asset, day) ? double.Parse(Cell(asset, day), CultureInfo.InvariantCulture) : double.NaN))),
            $"{where}: other values");
    }
}
