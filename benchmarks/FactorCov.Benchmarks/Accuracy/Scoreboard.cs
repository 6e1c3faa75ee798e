using static System.FormattableString;

namespace FactorCov.Benchmarks;

/// <summary>Backtests the forecast on every market that can be found. Every change to it is judged by this.</summary>
internal static class Scoreboard
{
    /// <param name="wanted">Parts of the names of the markets to run, or none for all.</param>
    public static int Run(string[] wanted)
    {
        Contest[] chosen =
            [.. Contest.Found().Where(contest => wanted.Length == 0 || wanted.Any(contest.Name.Contains))];
        if (chosen.Length == 0)
        {
            Console.Error.WriteLine($"Choose among {string.Join(", ", Contest.Found().Select(each => each.Name))}.");
            return 2;
        }

        Console.WriteLine(
            "| Market | Assets | Volatility | Bias | Median | Worst | Signals | Alphas | Equal | Long-short "
            + "| Calmest | Wildest | Breaches | Over the horizon |");
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", 14)) + "|");
        List<BacktestRecord> records = [];
        foreach (Contest contest in chosen)
        {
            records.Add(contest.Run());
            Console.WriteLine(Row(contest.Name, records[^1]));
        }

        Console.WriteLine(Invariant($"\nGeometric mean of the volatilities: {MeanVolatility(records):0.000%}"));
        Console.WriteLine(Invariant($"Mean |ln bias| of the portfolios: {MeanMiss(records):0.0000}"));
        Console.WriteLine(Invariant($"The same over the horizon: {MeanMissOverHorizon(records):0.0000}"));
        Console.WriteLine(Invariant($"Mean |ln bias| of the tenths: {MeanMissOfTenths(records):0.0000}"));
        return 0;
    }

    public static double MeanVolatility(IEnumerable<BacktestRecord> records) =>
        Math.Exp(records.Average(record => Math.Log(record.Volatility)));

    public static double MeanMiss(IEnumerable<BacktestRecord> records) =>
        records.SelectMany(Kinds).Average(score => Math.Abs(Math.Log(score.Bias)));

    public static double MeanMissOverHorizon(IEnumerable<BacktestRecord> records) =>
        records.SelectMany(Kinds).Average(score => Math.Abs(Math.Log(score.HorizonBias!.Value)));

    public static double MeanMissOfTenths(IEnumerable<BacktestRecord> records) =>
        records.SelectMany(record => record.BiasByTenth).Average(bias => Math.Abs(Math.Log(bias)));

    public static string Row(string name, BacktestRecord record)
    {
        PortfolioScore least = record.MinimumVariance;
        double[] biases =
        [
            least.Bias, least.MedianBias, least.WorstBias, .. Kinds(record).Skip(1).Select(score => score.Bias),
            record.BiasByTenth[0], record.BiasByTenth[^1],
        ];
        double? overHorizon = Kinds(record).Average(score => score.HorizonBreaches);
        return Invariant($"| {name} | {record.Assets:N0} | {record.Volatility:0.00%} | ")
            + string.Join(" | ", biases.Select(bias => Invariant($"{bias:0.00}")))
            + Invariant($" | {Kinds(record).Average(score => score.Breaches):0.0%} | {overHorizon:0.0%} |");
    }

    private static PortfolioScore[] Kinds(BacktestRecord record) =>
        [record.MinimumVariance, record.Signal!, record.Alpha!, record.EqualWeight, record.LongShort];
}
