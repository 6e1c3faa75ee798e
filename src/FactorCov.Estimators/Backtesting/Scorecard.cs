using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Builds one estimator's portfolios after each fit, and holds them through the next step.</summary>
internal sealed class Scorecard(IForecaster forecaster, BacktestPlan plan, Outcomes outcomes, bool judgesMornings)
{
    private const int LongShortPortfolios = 20, AlphaPortfolios = 8;

    private readonly Ledger _minimumVariance = new(plan, 1), _equalWeight = new(plan, 1), _given = new(plan, 1);
    private readonly Ledger _longShort = new(plan, LongShortPortfolios), _signal = new(plan, Signals.Count);
    private readonly Ledger _alpha = new(plan, AlphaPortfolios);
    private readonly Tenths _tenths = new();
    private double[] _held = new double[plan.Returns.Count];
    private double _turnover, _grossExposure, _assets, _givenLeftOut;
    private int _windows;

    public IForecaster Forecaster => forecaster;

    /// <summary>How often an asset of the minimum-variance portfolio had no return on a day that it was held.</summary>
    public int MissingReturns { get; private set; }

    /// <summary>The mean share of the given weights' sum |weight| that the estimator did not cover.</summary>
    public double GivenLeftOut => _givenLeftOut / _windows;

    /// <summary>Holds the portfolios that the backtest chooses itself.</summary>
    public void Hold(BacktestWindow window)
    {
        _windows++;
        int[] columns = [.. forecaster.Columns];
        HeldReturns step = StepAfter(window, columns);
        MissingReturns += step.Missing;
        for (int portfolio = 0; portfolio < _longShort.Portfolios; portfolio++)
        {
            _longShort.Hold(portfolio, ToUnitGross(DrawLongShort(portfolio, columns)), step, forecaster);
        }

        for (int signal = 0; signal < _signal.Portfolios; signal++)
        {
            double[] optimised = window.Signals.Ranks(signal, columns);
            forecaster.Solve(optimised);
            _signal.Hold(signal, ToUnitGross(optimised), step, forecaster);
        }

        double[] variances = forecaster.AssetVariances();
        _tenths.Hold(variances, step);
        for (int portfolio = 0; portfolio < _alpha.Portfolios; portfolio++)
        {
            // These streams count down, and those of the long-short portfolios up.
            double[] draws = Draw(-((_windows * AlphaPortfolios) + portfolio), columns);
            double[] optimised = [.. draws.Zip(variances, (draw, variance) => draw * Math.Sqrt(variance))];
            forecaster.Solve(optimised);
            _alpha.Hold(portfolio, ToUnitGross(optimised), step, forecaster);
        }

        double[] weights = new double[columns.Length];
        weights.AsSpan().Fill(1.0 / weights.Length);
        _equalWeight.Hold(0, weights, step, forecaster);

        weights.AsSpan().Fill(1);
        forecaster.Solve(weights);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        _minimumVariance.Hold(0, weights, step, forecaster);
        Rebalance(weights, columns);
    }

    /// <summary>Holds as much of the given weights, which go by column, as the last fit covers.</summary>
    public void HoldGiven(double[] given, BacktestWindow window)
    {
        int[] columns = [.. forecaster.Columns];
        double[] weights = Array.ConvertAll(columns, column => given[column]);
        _given.Hold(0, weights, StepAfter(window, columns), forecaster);
        IEnumerable<int> leftOut = Enumerable.Range(0, given.Length).Except(columns);
        _givenLeftOut += leftOut.Sum(column => Math.Abs(given[column])) / given.Sum(Math.Abs);
    }

    public BacktestRecord Finish() =>
        new(forecaster.Name, Required(_minimumVariance), Required(_equalWeight), Required(_longShort), plan)
        {
            Signal = _signal.Score(),
            Alpha = _alpha.Score(),
            BiasByTenth = _tenths.Biases(),
            Weights = _given.Score(),
            Turnover = _turnover / Math.Max(1, _windows - 1),
            GrossExposure = _grossExposure / _windows,
            Assets = _assets / _windows,
        };

    private static PortfolioScore Required(Ledger ledger) => ledger.Score()
        ?? throw new ArgumentException("The assets that were bought have returns on fewer than two of the held days.");

    private static double[] ToUnitGross(double[] weights)
    {
        if (TensorPrimitives.SumOfMagnitudes<double>(weights) is > 0 and double gross)
        {
            TensorPrimitives.Divide(weights, gross, weights);
        }

        return weights;
    }

    private HeldReturns StepAfter(BacktestWindow window, int[] columns) =>
        new(outcomes, columns, window.End, plan.Options.Step)
        {
            Mornings = judgesMornings && forecaster is FactorForecaster own
                ? Morning.OfStep(own.Model, columns, window.End, plan, outcomes)
                : [],
        };

    /// <summary>Drawn by column, so that every estimator gets the same draws.</summary>
    private double[] Draw(int stream, int[] columns)
    {
        double[] draws = new double[plan.Returns.Count];
        new RandomStream(plan.Options.Seed, stream).FillNormal(draws);
        return Array.ConvertAll(columns, column => draws[column]);
    }

    private double[] DrawLongShort(int portfolio, int[] columns)
    {
        double[] weights = Draw((_windows * LongShortPortfolios) + portfolio, columns);
        TensorPrimitives.Subtract(weights, weights.Length > 1 ? TensorPrimitives.Average<double>(weights) : 0, weights);
        return weights;
    }

    private void Rebalance(double[] weights, int[] columns)
    {
        double[] held = new double[_held.Length];
        for (int asset = 0; asset < weights.Length; asset++)
        {
            held[columns[asset]] = weights[asset];
        }

        TensorPrimitives.Subtract<double>(held, _held, _held);
        _turnover += _windows == 1 ? 0 : TensorPrimitives.SumOfMagnitudes<double>(_held);
        _grossExposure += TensorPrimitives.SumOfMagnitudes<double>(held);
        _assets += weights.Length;
        _held = held;
    }
}
