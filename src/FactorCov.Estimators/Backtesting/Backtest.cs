using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Judges covariance estimators by the portfolios they would have built.</summary>
public static class Backtest
{
    /// <summary>
    /// Fits on a window of days, holds the unconstrained minimum-variance weights for the next step of days, and moves
    /// on by that step. An incomplete last step is dropped. The rivals are the strict factor model, the sample
    /// covariance, and Ledoit and Wolf's linear (2004) and quadratic-inverse (2022) shrinkage.
    /// </summary>
    /// <param name="returns">
    /// Days by assets, usually in excess of the risk-free rate. NaN marks a missing return.
    /// </param>
    /// <param name="factors">The observed factors on the same days, or null for none.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1, after each window.</param>
    /// <param name="cancellation">Stops the backtest.</param>
    /// <exception cref="ArgumentException">
    /// There are too few days, or a window cannot be fitted or inverted.
    /// </exception>
    public static BacktestResult Run(
        Panel returns,
        Panel? factors = null,
        BacktestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new BacktestOptions();
        Sample all = Sample.Of(returns, factors);
        int windows = CountWindows(all, options);
        using WorkerTeam team = new(options.Fit.Threads) { Cancellation = cancellation };
        BacktestWindow window = new(returns, factors, options.Window, team);
        List<Scorecard> cards =
        [
            .. Forecasters(options, team).Select(forecaster => new Scorecard(forecaster, returns.Count, options.Seed)),
        ];
        List<string> warnings = [];
        for (int index = 0; index < windows; index++)
        {
            int firstDay = index * options.Step, firstHeld = firstDay + options.Window;
            string where = $"the window that ends on {all.Describe(firstHeld - 1)}";
            window.MoveTo(firstDay);
            foreach (Scorecard card in cards.ToArray())
            {
                if (Fit(card.Forecaster, window, where) is not string obstacle)
                {
                    card.Hold(all.Slice(firstHeld, options.Step).Returns);
                    continue;
                }

                if (card == cards[0])
                {
                    throw new ArgumentException($"The model has no inverse in {where}. {obstacle}");
                }

                cards.Remove(card);
                warnings.Add($"'{card.Forecaster.Name}' is left out, because it has no inverse in {where}. {obstacle}");
            }

            progress?.Report((index + 1.0) / windows);
        }

        BacktestRecord[] records = [.. cards.Select(card => card.Finish(options.PeriodsPerYear))];
        warnings.AddRange(DescribeGaps(records, returns.Count, cards[0].MissingReturns));
        return new BacktestResult(windows, records.AsReadOnly(), warnings.AsReadOnly());
    }

    private static int CountWindows(Sample all, BacktestOptions options)
    {
        int windows = (all.Days - options.Window) / options.Step;
        if (windows * options.Step < 2)
        {
            throw new ArgumentException(
                Invariant($"A window of {options.Window} days and a step of {options.Step} need at least ")
                + Invariant($"{(long)options.Window + Math.Max(2, options.Step)} days, and there are {all.Days}."));
        }

        for (int column = 0; column < all.Returns.Columns; column++)
        {
            int day = all.Returns.Column(column).IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);
            if (day >= 0)
            {
                throw all.InfiniteReturn(column, day);
            }
        }

        return windows;
    }

    private static IEnumerable<IForecaster> Forecasters(BacktestOptions options, WorkerTeam team)
    {
        yield return new FactorForecaster("factorcov", options.Fit, team);
        if (options.Rivals)
        {
            yield return new FactorForecaster(
                "strict",
                FitOptions.Strict with { Backend = options.Fit.Backend, MinimumHistory = options.Fit.MinimumHistory },
                team);
            yield return new ShrinkageForecaster("sample", Shrinkage.None);
            yield return new ShrinkageForecaster("ledoit-wolf", Shrinkage.Linear);
            yield return new ShrinkageForecaster("qis", Shrinkage.QuadraticInverse);
        }
    }

    private static string? Fit(IForecaster forecaster, BacktestWindow window, string where)
    {
        try
        {
            return window.Columns.Count > 0
                ? forecaster.Fit(window)
                : "No asset has a return on its last day and varies.";
        }
        catch (ArgumentException problem)
        {
            throw new ArgumentException($"Cannot fit {where}. {problem.Message}", problem);
        }
    }

    private static IEnumerable<string> DescribeGaps(BacktestRecord[] records, int assets, int missingReturns)
    {
        if (records[0].Assets < assets)
        {
            yield return
                Invariant($"On average {records[0].Assets:0.#} of the {assets} assets were held. ")
                + "The others were constant, had too short a history, or had no return on a window's last day.";
        }

        if (records[^1].Assets < records[0].Assets)
        {
            yield return
                "The rivals built on the sample covariance need complete windows, "
                + Invariant($"so they held {records[^1].Assets:0.#} assets on average.");
        }

        if (missingReturns > 0)
        {
            yield return Invariant($"A held asset had no return {missingReturns} times, ")
                + "and was out of the portfolio on those days.";
        }
    }
}
