using static System.FormattableString;

namespace FactorCov;

/// <summary>A backtest's options, checked against its data: which days are held, and how they are judged.</summary>
internal sealed class BacktestPlan
{
    public BacktestPlan(Panel returns, Panel? factors, BacktestOptions options)
    {
        Sample all = Sample.Of(returns, factors);
        (Returns, Factors, Options, Dates) = (returns, factors, options, all.Dates.ToArray());
        FirstHeld = options.Start is DateTime start ? FindStart(start) : options.Window;
        Windows = (all.Days - FirstHeld) / options.Step;
        if (Windows * options.Step < 2)
        {
            int needed = Math.Max(2, options.Step);
            throw new ArgumentException(options.Start is null
                ? Invariant($"A window of {options.Window} days and a step of {options.Step} need at least ")
                    + Invariant($"{(long)options.Window + needed} days, and there are {all.Days}.")
                : Invariant($"A step of {options.Step} needs at least {needed} days from the start on, ")
                    + Invariant($"and there are {all.Days - FirstHeld}."));
        }

        RefuseInfinity(all);
        if (options.Opens is Panel opens && !(opens.Days == returns.Days && opens.Names.SequenceEqual(returns.Names)
            && (opens.Dates.Count == 0 || opens.Dates.SequenceEqual(returns.Dates))))
        {
            throw new ArgumentException("The opens must have the days and the assets of the returns, in their order.");
        }

        Tail = options.Tail ?? options.Fit.Tail();
        Weights = options.Weights is null ? null : Bind(options.Weights, returns);
    }

    public Panel Returns { get; }

    public Panel? Factors { get; }

    public BacktestOptions Options { get; }

    /// <summary>Of every day; empty if the data has no dates.</summary>
    public DateTime[] Dates { get; }

    public int FirstHeld { get; }

    public int Windows { get; }

    public LossTail Tail { get; }

    /// <summary>The user's own, by column.</summary>
    public double[]? Weights { get; }

    /// <summary>The days over which returns are also summed, if above 1.</summary>
    public int Horizon => Options.Fit.ForecastHorizon ?? 1;

    /// <summary>The fewest returns with which an asset that has gaps is held.</summary>
    public int MinimumHistory =>
        Options.Fit.MinimumHistory ?? Math.Min(Universe.UsualMinimumHistory, Options.Window / 2);

    public int StartOfStep(int day) => day - ((day - FirstHeld) % Options.Step);

    public int YearOf(int day) =>
        Dates.Length > 0 ? Dates[day].Year : 1 + (int)((day - FirstHeld) / Options.PeriodsPerYear);

    private static void RefuseInfinity(Sample all)
    {
        for (int column = 0; column < all.Returns.Columns; column++)
        {
            int day = all.Returns.Column(column).IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);
            if (day >= 0)
            {
                throw all.InfiniteReturn(column, day);
            }
        }
    }

    private static double[] Bind(IEnumerable<KeyValuePair<string, double>> weights, Panel returns)
    {
        Dictionary<string, int> columns = returns.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        double?[] bound = new double?[returns.Count];
        foreach ((string asset, double weight) in weights)
        {
            string? problem = !columns.TryGetValue(asset, out int column) ? "has a weight, but is not in the returns"
                : bound[column] is not null ? "has two weights"
                : !double.IsFinite(weight) ? "has a weight that is not a finite number"
                : null;
            bound[column] = problem is null ? weight : throw new ArgumentException($"Asset '{asset}' {problem}.");
        }

        double[] byColumn = Array.ConvertAll(bound, weight => weight ?? 0);
        return byColumn.Any(weight => weight != 0)
            ? byColumn
            : throw new ArgumentException("The weights are all zero, so they have no risk to judge.");
    }

    private int FindStart(DateTime start)
    {
        int before = Dates.Count(date => date < start);
        return before >= Options.Window ? before : throw new ArgumentException(Dates.Length == 0
            ? "A backtest can start on a date only if the returns have dates."
            : Invariant($"A window of {Options.Window} days does not fit before the start on {Panel.Describe(start)}, ")
                + Invariant($"where there are {before}.")
                + (Options.Window < Dates.Length
                    ? $" The earliest start is {Panel.Describe(Dates[Options.Window])}."
                    : ""));
    }
}
