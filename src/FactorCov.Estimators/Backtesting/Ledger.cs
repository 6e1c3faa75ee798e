namespace FactorCov;

/// <summary>The predictions and outcomes of one kind of portfolio, and the score that they come to.</summary>
internal sealed class Ledger(BacktestPlan plan, int portfolios)
{
    private readonly List<HeldDay>[] _days = [.. Enumerable.Range(0, portfolios).Select(_ => new List<HeldDay>())];
    private readonly List<double> _standardizedSums = [];
    private readonly MorningLedger _mornings = new();

    public int Portfolios => portfolios;

    /// <summary>
    /// Holds one portfolio through a step. Its sums over the horizon follow each other from the step's first day, and
    /// each is predicted by the sum of its days' variances.
    /// </summary>
    public void Hold(int portfolio, double[] weights, HeldReturns step, IForecaster forecaster)
    {
        _mornings.Hold(weights, step.Mornings);
        double whole = forecaster.Variance(weights), sum = 0, varianceOfSum = 0;
        for (int day = 0; day < step.Days; day++)
        {
            double outcome = step.Return(weights, day);
            double variance = step.WithoutMissing(weights, day) is double[] rest ? forecaster.Variance(rest) : whole;
            if (variance > 0)
            {
                double volatility = Math.Sqrt(variance);
                bool isBreach = -outcome > plan.Tail.ValueAtRisk(volatility);
                _days[portfolio].Add(new HeldDay(step.FirstDay + day, outcome, volatility, isBreach));
                (sum, varianceOfSum) = (sum + outcome, varianceOfSum + variance);
            }

            if (plan.Horizon > 1 && (day + 1) % plan.Horizon == 0 && varianceOfSum > 0)
            {
                _standardizedSums.Add(sum / Math.Sqrt(varianceOfSum));
                (sum, varianceOfSum) = (0, 0);
            }
        }
    }

    /// <summary>Null if fewer than two returns were seen.</summary>
    public PortfolioScore? Score()
    {
        HeldDay[] all = [.. _days.SelectMany(days => days)];
        if (all.Length < 2)
        {
            return null;
        }

        YearScore[] years =
        [
            .. from day in all
               group day by plan.YearOf(day.Day) into year
               let days = year.DistinctBy(day => day.Day).Count()
               where days > 1
               orderby year.Key
               select new YearScore(year.Key, days, Bias(year), Breaches(year)),
        ];
        BreachTests[] tests =
            [.. _days.Where(days => days.Count > 0).Select(days => BreachTests.Of(days, 1 - plan.Tail.Level))];
        (double Bias, int FirstDay)[] windows =
        [
            .. from day in all
               group Math.Pow(day.Return / day.Volatility, 2) by plan.StartOfStep(day.Day) into step
               select (Math.Sqrt(step.Average()), step.Key),
        ];
        double quantile = plan.Tail.ValueAtRisk(volatility: 1);
        bool hasSums = _standardizedSums.Count > 1;
        return new PortfolioScore([.. _days.Select(days => days.AsReadOnly())], years.AsReadOnly())
        {
            Bias = Bias(all),
            MedianBias = Median(windows.Select(window => window.Bias)),
            WorstBias = windows.Max().Bias,
            WorstDay = windows.Max().FirstDay,
            HorizonBias = hasSums ? Deviation(_standardizedSums) : null,
            HorizonBreaches = hasSums ? _standardizedSums.Average(sum => -sum > quantile ? 1.0 : 0) : null,
            Breaches = Breaches(all),
            Morning = _mornings.Score(),
            Kupiec = Median(tests.Select(test => test.Kupiec)),
            Christoffersen = Median(tests.Select(test => test.Independence)),
            ConditionalCoverage = Median(tests.Select(test => test.Both)),
        };
    }

    public static double Deviation(IReadOnlyCollection<double> values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1));
    }

    private static double Bias(IEnumerable<HeldDay> days) =>
        Deviation([.. days.Select(day => day.Return / day.Volatility)]);

    private static double Breaches(IEnumerable<HeldDay> days) => days.Average(day => day.IsBreach ? 1.0 : 0);

    private static double Median(IEnumerable<double> values) => Kernels.Median.Of([.. values]);
}
