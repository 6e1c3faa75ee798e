using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Holds one estimator's portfolios through the days after each fit, and keeps the score.</summary>
internal sealed class Scorecard(IForecaster forecaster, int totalColumns, long seed)
{
    private const int LongShortPortfolios = 20;

    private readonly List<double> _returns = [];
    private readonly List<double> _minimumVariance = [], _equalWeight = [], _longShort = [];
    private double[] _held = new double[totalColumns];
    private double _turnover, _grossExposure, _assets;
    private int _windows;

    public IForecaster Forecaster => forecaster;

    /// <summary>How often an asset of the minimum-variance portfolio had no return on a day that it was held.</summary>
    public int MissingReturns { get; private set; }

    public void Hold(MatrixView days)
    {
        ReadOnlySpan<int> columns = forecaster.Columns;
        double[] weights = new double[columns.Length];
        weights.AsSpan().Fill(1);
        forecaster.Solve(weights);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        Rebalance(weights);
        MissingReturns += Score(weights, days, _minimumVariance, _returns);

        weights.AsSpan().Fill(1.0 / weights.Length);
        Score(weights, days, _equalWeight, returns: null);
        double[] draws = new double[totalColumns];
        for (int portfolio = 0; portfolio < LongShortPortfolios; portfolio++)
        {
            // Drawn by column, so that every estimator is judged on the same portfolios.
            new RandomStream(seed, (_windows * LongShortPortfolios) + portfolio).FillNormal(draws);
            for (int asset = 0; asset < weights.Length; asset++)
            {
                weights[asset] = draws[columns[asset]];
            }

            TensorPrimitives.Subtract(
                weights, weights.Length > 1 ? TensorPrimitives.Average<double>(weights) : 0, weights);
            Score(weights, days, _longShort, returns: null);
        }
    }

    public BacktestRecord Finish(double periodsPerYear) => new(forecaster.Name, _returns.AsReadOnly())
    {
        Volatility = Deviation(_returns) * Math.Sqrt(periodsPerYear),
        Bias = Deviation(_minimumVariance),
        EqualWeightBias = Deviation(_equalWeight),
        LongShortBias = Deviation(_longShort),
        Turnover = _turnover / Math.Max(1, _windows - 1),
        GrossExposure = _grossExposure / _windows,
        Assets = _assets / _windows,
    };

    private static double Deviation(List<double> values)
    {
        if (values.Count < 2)
        {
            throw new ArgumentException("The assets that were bought have returns on fewer than two of the held days.");
        }

        double mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1));
    }

    private void Rebalance(double[] weights)
    {
        double[] held = new double[totalColumns];
        for (int asset = 0; asset < weights.Length; asset++)
        {
            held[forecaster.Columns[asset]] = weights[asset];
        }

        TensorPrimitives.Subtract<double>(held, _held, _held);
        _turnover += _windows++ == 0 ? 0 : TensorPrimitives.SumOfMagnitudes<double>(_held);
        _grossExposure += TensorPrimitives.SumOfMagnitudes<double>(held);
        _assets += weights.Length;
        _held = held;
    }

    /// <summary>
    /// Records each day's return over its predicted volatility. An asset without a return is out of the portfolio for
    /// that day, in the prediction as in the outcome. Returns how often that happened.
    /// </summary>
    private int Score(double[] weights, MatrixView days, List<double> standardized, List<double>? returns)
    {
        ReadOnlySpan<int> columns = forecaster.Columns;
        double whole = forecaster.Variance(weights);
        double[] present = new double[weights.Length];
        int missing = 0;
        for (int day = 0; day < days.Rows; day++)
        {
            int missingBefore = missing;
            double outcome = 0;
            for (int asset = 0; asset < weights.Length; asset++)
            {
                double value = days.Data[(columns[asset] * days.Stride) + day];
                (present[asset], outcome, missing) =
                    double.IsNaN(value)
                        ? (0, outcome, missing + 1)
                        : (weights[asset], outcome + (weights[asset] * value), missing);
            }

            if ((missing == missingBefore ? whole : forecaster.Variance(present)) is > 0 and double variance)
            {
                standardized.Add(outcome / Math.Sqrt(variance));
                returns?.Add(outcome);
            }
        }

        return missing;
    }
}
