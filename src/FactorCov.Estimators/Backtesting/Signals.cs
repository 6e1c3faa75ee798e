using System.Numerics.Tensors;

namespace FactorCov;

/// <summary>The signals that a backtest optimises on: momentum, reversal and low volatility.</summary>
internal sealed class Signals
{
    public const int Count = 3;

    private const int MonthsInYear = 12;

    private readonly double[] _momentum, _reversal, _calm;

    /// <summary>Measures some columns. A window shorter than a year stands for the year.</summary>
    public Signals(Panel window, IEnumerable<int> columns, double periodsPerYear)
    {
        int year = (int)Math.Clamp(Math.Round(periodsPerYear), 2, window.Days);
        int month = Math.Max(1, (year + (MonthsInYear / 2)) / MonthsInYear);
        (_momentum, _reversal, _calm) = (new double[window.Count], new double[window.Count], new double[window.Count]);
        double[] scratch = new double[window.Days];
        foreach (int column in columns)
        {
            ReadOnlySpan<double> series = window.Series(column);
            _momentum[column] = TensorPrimitives.Sum(Present(series[^year..^month], scratch));
            _reversal[column] = -TensorPrimitives.Sum(Present(series[^month..], scratch));
            _calm[column] = -TensorPrimitives.StdDev(Present(series, scratch));
        }
    }

    /// <summary>One signal's ranks among some columns, less their mean. Ties share a rank.</summary>
    public double[] Ranks(int signal, int[] columns)
    {
        double[] source = signal switch { 0 => _momentum, 1 => _reversal, _ => _calm };
        double[] values = Array.ConvertAll(columns, column => source[column]), ranks = new double[columns.Length];
        int[] order = [.. Enumerable.Range(0, columns.Length)];
        Array.Sort(values, order);
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            do
            {
                end++;
            }
            while (end < values.Length && values[end] == values[first]);

            foreach (int asset in order.AsSpan(first..end))
            {
                ranks[asset] = (first + end - values.Length) / 2.0;
            }
        }

        return ranks;
    }

    private static ReadOnlySpan<double> Present(ReadOnlySpan<double> series, Span<double> scratch)
    {
        if (!TensorPrimitives.IsNaNAny(series))
        {
            return series;
        }

        int count = 0;
        foreach (double value in series)
        {
            scratch[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return scratch[..count];
    }
}
