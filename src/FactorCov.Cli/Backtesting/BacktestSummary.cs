namespace FactorCov.Cli;

/// <summary>A backtest as tables, each with the words that explain it, for the terminal and for the page.</summary>
internal sealed class BacktestSummary(BacktestResult result, BacktestOptions options, IReadOnlyList<DateTime> dates)
{
    private const string Absent = "-";

    public BacktestResult Result => result;

    public BacktestOptions Options => options;

    /// <summary>The estimator that is on trial. The others are its rivals.</summary>
    public BacktestRecord Own => result.Estimators[0];

    public IEnumerable<PortfolioKind> Kinds => PortfolioKind.All.Where(kind => kind.In(Own) is not null);

    public string Schedule => $"{Figure.Count(result.Windows, "window")} of {Figure.Count(options.Window, "period")}, "
        + $"each held for {Figure.Count(options.Step)}";

    public IEnumerable<(TextTable Table, string Explanation)> Tables()
    {
        yield return (MinimumVariance(), """
            Volatility is yearly; lower is better. Bias is realised over predicted risk,
            so 1 is a true forecast: for these portfolios, for equal weights (EW), and for
            random long-short ones (LS). Turnover is per step; gross is the sum of |weight|.
            """);
        yield return (Portfolios(), Invariant($"""
            A breach is a loss beyond the value at risk: {Figure.Percent(1 - result.Tail.Level, 2)} of periods is right.
            The tests give p-values. Below 0.05, Kupiec's rejects the number of breaches,
            and Christoffersen's finds that they come in runs.
            """));
        yield return (ByWindow(), "One wild window can make most of a bias. The median tells of the others.");
        if (Own.EqualWeight.Morning is MorningScore mornings)
        {
            yield return (ByMorning(mornings.Days), """
                Biases from each open to the next, with the day so far and without it: on the
                tenth of days with the wildest start, and on the calmer half. The gain is in
                the log-likelihood of a return, over all the days; above 0 is better.
                """);
        }

        if (Own.BiasByTenth.Count > 0)
        {
            yield return (ByTenth(), "");
        }

        if (result.Estimators.Count > 1)
        {
            yield return (ByEstimator(), "");
        }

        if (Own.EqualWeight.Years.Count > 1)
        {
            yield return (ByYear(), "");
        }
    }

    private static string Cell(double? bias, double? breaches) =>
        (bias, breaches) is (double ratio, double share) ? $"{Ratio(ratio)}  {Figure.Percent(share),5}" : Absent;

    private static string Ratio(double? value) => value is double ratio ? Figure.Fixed(ratio, 2) : Absent;

    private static string Chance(double pValue) => pValue < 0.001 ? "<0.001" : Figure.Fixed(pValue, 3);

    private TextTable MinimumVariance()
    {
        TextTable table = new(
            $"Minimum variance out of sample: {Schedule}",
            "Estimator", "Volatility", "Bias", "EW bias", "LS bias", "Turnover", "Gross");
        foreach (BacktestRecord record in result.Estimators)
        {
            double?[] ratios =
                [record.Bias, record.EqualWeightBias, record.LongShortBias, record.Turnover, record.GrossExposure];
            table.Add([record.Name, Figure.Percent(record.Volatility, 2), .. ratios.Select(Ratio)]);
        }

        return table;
    }

    private TextTable Portfolios()
    {
        string[] summed = Own.EqualWeight.HorizonBias is null ? [] : [Invariant($"Over {options.Fit.ForecastHorizon}")];
        TextTable table = new(
            $"Value at risk of {Own.Name}: {TailFlags.Describe(result.Tail)}",
            ["Portfolio", "Bias", "Breaches", .. summed, "Kupiec", "Christoffersen"]);
        foreach (PortfolioKind kind in Kinds)
        {
            PortfolioScore score = kind.In(Own)!;
            table.Add(
            [
                kind.Title, Ratio(score.Bias), Figure.Percent(score.Breaches, 2),
                .. summed.Select(_ => Cell(score.HorizonBias, score.HorizonBreaches)),
                Chance(score.Kupiec), Chance(score.Christoffersen),
            ]);
        }

        return table;
    }

    private TextTable ByWindow()
    {
        TextTable table = new($"Bias of {Own.Name} by window", "Portfolio", "Median", "Worst", "Held from");
        foreach (PortfolioKind kind in Kinds)
        {
            PortfolioScore score = kind.In(Own)!;
            table.Add(kind.Title, Ratio(score.MedianBias), Ratio(score.WorstBias), Figure.Date(dates[score.WorstDay])!);
        }

        return table;
    }

    private TextTable ByMorning(int days)
    {
        TextTable table = new(
            $"The day so far, at {Figure.Count(days, "open")}", "Portfolio", "Wild", "Without", "Calm", "Without",
                "Gain");
        foreach (PortfolioKind kind in Kinds)
        {
            if (kind.In(Own)!.Morning is MorningScore score)
            {
                double?[] biases = [score.WildBias, score.WildBiasWithout, score.CalmBias, score.CalmBiasWithout];
                table.Add([kind.Title, .. biases.Select(Ratio), Figure.Fixed(score.LikelihoodGain, 3)]);
            }
        }

        return table;
    }

    private TextTable ByTenth()
    {
        TextTable table = new(
            "Bias of single assets, by tenth of predicted volatility",
            ["Estimator", "Calm", .. Enumerable.Range(2, 8).Select(tenth => Figure.Count(tenth)), "Wild"]);
        foreach (BacktestRecord record in result.Estimators.Where(record => record.BiasByTenth.Count > 0))
        {
            table.Add([record.Name, .. record.BiasByTenth.Select(bias => Ratio(bias))]);
        }

        return table;
    }

    private TextTable ByEstimator()
    {
        TextTable table = new("Bias and breaches by estimator", ["Estimator", .. Kinds.Select(kind => kind.Column)]);
        foreach (BacktestRecord record in result.Estimators)
        {
            table.Add([record.Name, .. Kinds.Select(kind => Cell(kind.In(record)?.Bias, kind.In(record)?.Breaches))]);
        }

        return table;
    }

    private TextTable ByYear()
    {
        TextTable table = new(
            $"Bias and breaches of {Own.Name} by year", ["Year", "Periods", .. Kinds.Select(kind => kind.Column)]);
        foreach (YearScore year in Own.EqualWeight.Years)
        {
            IEnumerable<string> cells = Kinds
                .Select(kind => kind.In(Own)!.Years.FirstOrDefault(own => own.Year == year.Year))
                .Select(own => Cell(own?.Bias, own?.Breaches));
            table.Add([Invariant($"{year.Year}"), Figure.Count(year.Days), .. cells]);
        }

        return table;
    }
}
