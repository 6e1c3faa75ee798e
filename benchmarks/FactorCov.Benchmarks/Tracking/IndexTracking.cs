using System.Diagnostics;
using FactorCov.Data;

namespace FactorCov.Benchmarks;

/// <summary>
/// Tracks an equal-weighted index of real stocks for 250 days, with sector bands of 0.2% and a daily turnover of 1%.
/// Holdings drift with prices. Each month the model is refitted, and the index is chosen again: the better half by
/// the past year's return.
/// </summary>
internal static class IndexTracking
{
    private const int Days = 250, Window = 250, Month = 21;

    /// <summary>Returns 0 if every day has a portfolio.</summary>
    public static int Run(string prices, string groups)
    {
        Panel returns = MarketData.FromPrices(prices).Returns;
        returns = returns.Slice(returns.Days - Days - Window, Days + Window);
        Exposures sectors = ExposuresFile.Read(groups, ["sector"]);
        FactorModel[] models = [.. Enumerable.Range(0, 1 + (Days / Month))
            .Select(month => FactorModel.Fit(returns.Slice(month * Month, Window)))];
        return Track(returns, models, sectors, SoftLimits.Exposures)
            + Track(returns, models, sectors, SoftLimits.Turnover);
    }

    private static int Track(Panel returns, FactorModel[] models, Exposures sectors, SoftLimits soft)
    {
        Rebalancer warm = new(), cold = new();
        Dictionary<string, double> held = [];
        List<(double Soft, double Feasible, double Warm)> times = [];
        double[][] indices =
            [.. models.Select((model, month) => Winners(model, returns.Slice(month * Month, Window)))];
        int answered = 0;
        for (int day = 0; day < Days; day++)
        {
            FactorModel model = models[day / Month];
            double[] index = indices[day / Month];
            double[] holdings =
                day == 0 ? index : Normalised(model.Assets.Select(name => held.GetValueOrDefault(name)));
            RebalanceProblem problem = new()
            {
                Benchmark = index,
                Holdings = holdings,
                RiskAversion = 1_000,
                Cost = 0.0005,
                HoldingPeriod = Month,
                Net = 1,
                MinimumWeight = 0,
                Exposures = sectors,
                MaximumActiveExposure = 0.002,
                MaximumTurnover = 0.01,
                Soften = soft,
            };
            long start = Stopwatch.GetTimestamp();
            RebalanceResult result = warm.Solve(model, problem);
            double elapsed = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            answered += result.Status == RebalanceStatus.Optimal ? 1 : 0;
            if (result.Breaches.Any(limit => limit.Kind
                is not (RebalanceLimitKind.MinimumWeight or RebalanceLimitKind.MaximumWeight)))
            {
                // The cold solve to compare with has hard bands, and no limit on turnover to conflict with them.
                RebalanceProblem loose =
                    problem with { Soften = SoftLimits.None, MaximumTurnover = double.PositiveInfinity };
                times.Add((Cold(model, problem), Cold(model, loose), elapsed));
            }

            double[] weights = result.Status == RebalanceStatus.Optimal ? result.Weights.ToArray() : holdings;
            double[] moves = returns.Row(Window + day);
            held = model.Assets.Zip(weights).ToDictionary(pair => pair.First, pair =>
                moves[returns.IndexOf(pair.First)] is not double.NaN and var move
                    ? pair.Second * (1 + move)
                    : pair.Second);
        }

        Console.WriteLine($"Soft {soft}: a portfolio on {answered} of {Days} days, and a breach on {times.Count}.");
        if (times.Count > 0)
        {
            double[] ratios = [.. times.Select(time => time.Soft / time.Feasible).Order()];
            Console.WriteLine(
                $"  On those, {times.Average(time => time.Soft):G3} ms from cold and "
                + $"{times.Average(time => time.Warm):G3} from the day before, against "
                + $"{times.Average(time => time.Feasible):G3} with no conflict. "
                + $"The median ratio is {ratios[ratios.Length / 2]:F1}, and the worst {ratios[^1]:F1}.");
        }

        return answered == Days ? 0 : 1;

        double Cold(FactorModel model, RebalanceProblem problem) => Enumerable.Range(0, 3).Min(_ =>
        {
            cold.Solver.Reset();
            long start = Stopwatch.GetTimestamp();
            cold.Solve(model, problem);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        });
    }

    private static double[] Winners(FactorModel model, Panel past)
    {
        double[] sums =
            [.. model.Assets.Select(name => past.Series(past.IndexOf(name)).ToArray().Where(double.IsFinite).Sum())];
        double middle = sums.Order().ElementAt(sums.Length / 2);
        return Normalised(sums.Select(sum => sum >= middle ? 1.0 : 0));
    }

    private static double[] Normalised(IEnumerable<double> amounts)
    {
        double[] all = [.. amounts];
        double sum = all.Sum();
        return Array.ConvertAll(all, amount => amount / sum);
    }
}
