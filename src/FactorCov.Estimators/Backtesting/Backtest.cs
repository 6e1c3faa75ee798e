using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>Judges covariance estimators by the portfolios they would have built.</summary>
public static class Backtest
{
    /// <summary>
    /// Fits on a window of days, holds portfolios for the next step of days, and moves on by that step. An incomplete
    /// last step is dropped. The rivals are the strict factor model, the sample covariance, Ledoit and Wolf's linear
    /// (2004) and quadratic-inverse (2022) shrinkage, and the last of these under exponentially weighted volatilities.
    /// </summary>
    /// <param name="returns">
    /// Days by assets, usually in excess of the risk-free rate. NaN marks a missing return.
    /// </param>
    /// <param name="factors">The observed factors on the same days, or null for none.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="progress">Told the share that is done, from 0 to 1, after each window.</param>
    /// <param name="cancellation">Stops the backtest.</param>
    /// <exception cref="ArgumentException">
    /// There are too few days, the weights name an unknown asset, or a window cannot be fitted or inverted.
    /// </exception>
    public static BacktestResult Run(
        Panel returns,
        Panel? factors = null,
        BacktestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new BacktestOptions();
        BacktestPlan plan = new(returns, factors, options);
        using WorkerTeam team = new(options.Fit.Threads) { Cancellation = cancellation };
        BacktestWindow window = new(plan, team);
        Outcomes outcomes = new(plan, team);
        List<Scorecard> cards =
            [.. Forecasters(options, team).Select((each, k) => new Scorecard(each, plan, outcomes, k == 0))];
        List<string> warnings = [];
        for (int index = 0; index < plan.Windows; index++)
        {
            window.MoveTo(plan.FirstHeld + (index * options.Step));
            FitEach(cards);
            cards.ForEach(card => card.Hold(window));
            if (plan.Weights is double[] weights)
            {
                // A second fit, so that the assets which could not be bought sway none of the other figures.
                FitEach(window.AddOwned(weights) ? cards.Where(card => card.Forecaster.TakesGaps) : []);
                cards.ForEach(card => card.HoldGiven(weights, window));
            }

            progress?.Report((index + 1.0) / plan.Windows);
        }

        BacktestRecord[] records = [.. cards.Select(card => card.Finish())];
        warnings.AddRange(DescribeGaps(records, returns.Count, cards[0].MissingReturns));
        warnings.AddRange(DescribeUnjudged(plan, cards, outcomes.Errors));
        if (options.Opens is not null && records[0].EqualWeight.Morning is null)
        {
            warnings.Add(
                Invariant($"The day so far was not judged: under {MorningLedger.FewestDays} held days have opens."));
        }

        return new BacktestResult(plan, records, warnings) { BadTicks = outcomes.Errors };

        void FitEach(IEnumerable<Scorecard> chosen)
        {
            string where = $"the window that ends on {Sample.Of(returns, factors).Describe(window.End - 1)}";
            foreach (Scorecard card in chosen.ToArray())
            {
                if (Fit(card.Forecaster, window, where) is string obstacle)
                {
                    warnings.Add(card == cards[0]
                        ? throw new ArgumentException($"The model has no inverse in {where}. {obstacle}")
                        : $"'{card.Forecaster.Name}' is left out, because it has no inverse in {where}. {obstacle}");
                    cards.Remove(card);
                }
            }
        }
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
            if (options.DynamicRival ?? options.Fit.ForecastHorizon is not null)
            {
                yield return new DynamicForecaster(options.PeriodsPerYear, team);
            }
        }
    }

    private static string? Fit(IForecaster forecaster, BacktestWindow window, string where)
    {
        try
        {
            return window.Columns.Count > 0
                ? forecaster.Fit(window)
                : "No asset varies, has the minimum history and has a return on its last day.";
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
                + "The others were constant or redundant, had too short a history, or had no return on a window's "
                + "last day.";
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

    private static IEnumerable<string> DescribeUnjudged(BacktestPlan plan, List<Scorecard> cards, int errors)
    {
        if (errors > 0)
        {
            yield return Invariant($"Bad ticks and impossible returns were left out of the outcomes: {errors} in all.");
        }

        foreach (var alike in cards.Where(card => card.GivenLeftOut > 0).GroupBy(card => card.GivenLeftOut))
        {
            yield return
                Invariant($"On average {100 * alike.Key:G3}% of the given weights' gross exposure was left out for ")
                + string.Join(", ", alike.Select(card => $"'{card.Forecaster.Name}'"))
                + ": those assets were constant, or had too few returns in the window.";
        }

        if (plan.Horizon > plan.Options.Step)
        {
            yield return
                Invariant($"A step of {plan.Options.Step} is shorter than the forecast's {plan.Horizon} days, ")
                + "so no sum over that horizon was judged.";
        }
    }
}
