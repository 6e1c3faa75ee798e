using System.Text;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov.Testing;

/// <summary>
/// A clean market to put faults into: one factor of 1% a day, betas from 0.6 to 1.4, and residuals from 1% to 2%. A row
/// is a day, a week or a month.
/// </summary>
public sealed class FaultyMarket
{
    private readonly Random _random;

    public FaultyMarket(int assets, int rows, int daysPerRow = 1, int seed = 1)
    {
        (_random, Scale) = (new Random(seed), Math.Sqrt(daysPerRow));
        Dates = [.. Enumerable.Range(0, rows).Select(row => daysPerRow switch
        {
            1 => new DateTime(2021, 1, 4).AddDays((row / 5 * 7) + (row % 5)),
            5 => new DateTime(2011, 1, 7).AddDays(7 * row),
            _ => new DateTime(2001, 2, 1).AddMonths(row).AddDays(-1),
        })];
        Factors["Mkt"] = Noise(0.01);
        for (int asset = 0; asset < assets; asset++)
        {
            double beta = 0.6 + (0.8 * Uniform());
            Returns[Invariant($"S{asset:000}")] =
                [.. Noise(0.01 + (0.01 * Uniform())).Zip(Factors["Mkt"], (own, market) => own + (beta * market))];
        }
    }

    public OrderedDictionary<string, double[]> Returns { get; } = [];

    public OrderedDictionary<string, double[]> Factors { get; } = [];

    public DateTime[] Dates { get; }

    public int Rows => Dates.Length;

    /// <summary>The size of a row's returns beside a day's.</summary>
    public double Scale { get; }

    public double Uniform() => _random.NextDouble();

    /// <summary>Normal returns with a given daily deviation.</summary>
    public double[] Noise(double daily)
    {
        RandomStream stream = new(_random.Next());
        return [.. Dates.Select(_ => daily * Scale * stream.NextNormal())];
    }

    /// <summary>About 4% a year, as bills pay it: in steps from month to month.</summary>
    public double[] Rate() =>
    [
        .. Dates.Select(date => (date.Year * 12) + date.Month)
            .Select(month => Math.Round(Scale * Scale * (1.6e-4 + (5e-5 * Math.Sin(month / 7.0))), 5)),
    ];

    /// <summary>Multiplies one price, which moves that row's return and the next.</summary>
    public void Misprice(string asset, int row, double times)
    {
        Returns[asset][row] = ((1 + Returns[asset][row]) * times) - 1;
        Returns[asset][row + 1] = ((1 + Returns[asset][row + 1]) / times) - 1;
    }

    /// <summary>Repeats the last price on the rows when an asset does not trade. The next trade catches up.</summary>
    public void Idle(string asset, Func<int, bool> isIdle)
    {
        (double[] returns, double owed) = (Returns[asset], 1);
        for (int row = 0; row < Rows; row++)
        {
            owed *= 1 + returns[row];
            (returns[row], owed) = isIdle(row) ? (0.0, owed) : (owed - 1, 1.0);
        }
    }

    /// <summary>The returns as a user's own arrays might hold them.</summary>
    public Panel ReturnPanel(double unit = 1, bool dated = true, bool lessRate = false)
    {
        double[] rate = lessRate ? Rate() : new double[Rows];
        double[] values = [.. Returns.Values.SelectMany(series => series.Zip(rate, (r, rf) => unit * (r - rf)))];
        return new Panel(values, Returns.Keys, dated ? Dates : null);
    }

    public Panel FactorPanel(double unit = 1) =>
        new(Factors.Values.SelectMany(series => series.Select(value => unit * value)).ToArray(), Factors.Keys);

    /// <summary>Writes <c>returns.csv</c>, <c>prices.csv</c> and <c>factors.csv</c> into a folder.</summary>
    public void Write(string folder, double unit = 1, bool withRate = false)
    {
        static double[] Prices(double[] returns)
        {
            double price = 100;
            return [.. returns.Select(move => double.IsNaN(move) ? move : price *= 1 + move)];
        }

        Write(Path.Combine(folder, "returns.csv"), Returns, unit);
        Write(
            Path.Combine(folder, "prices.csv"), Returns.ToDictionary(each => each.Key, each => Prices(each.Value)), 1);
        Write(Path.Combine(folder, "factors.csv"), withRate ? Factors.Append(new("RF", Rate())) : Factors, unit);
    }

    private void Write(string path, IEnumerable<KeyValuePair<string, double[]>> table, double unit)
    {
        KeyValuePair<string, double[]>[] columns = [.. table];
        StringBuilder text = new StringBuilder("Date,").AppendJoin(',', columns.Select(column => column.Key));
        foreach ((int row, DateTime date) in Dates.Index())
        {
            text.Append(Invariant($"\n{date:yyyy-MM-dd},"))
                .AppendJoin(',', columns.Select(column => Invariant($"{unit * column.Value[row]}")));
        }

        File.WriteAllText(path, text.ToString());
    }
}
