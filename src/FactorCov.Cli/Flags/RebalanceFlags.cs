using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>The flags and files that state a <see cref="RebalanceProblem"/>.</summary>
internal sealed class RebalanceFlags
{
    private readonly Option<string?> _alpha = Flag.Text(
        "--alpha", "FILE", "Rows of asset,alpha: expected returns per period. An absent asset has 0.");

    private readonly Option<double?> _riskAversion = Size(
        "--risk-aversion", "The weight of half the variance in the objective. Default: 1.");

    private readonly Option<string?> _benchmark = Flag.Text(
        "--benchmark", "FILE", "The weights to measure risk from. Default: none.");

    private readonly Option<string?> _holdings = Flag.Text("--holdings", "FILE", "The weights now. Default: none.");
    private readonly Option<double?> _cost = Size("--cost", "The cost of a trade as a share of it, such as 0.001.");
    private readonly Option<double?> _net = Flag.Number("--net", "X", "What the weights sum to. Default: anything.");
    private readonly Option<double?> _minWeight = Flag.Number("--min-weight", "X", "The least weight, such as 0.");
    private readonly Option<double?> _maxWeight = Flag.Number("--max-weight", "X", "The greatest weight.");

    private readonly Option<string?> _bounds = Flag.Text(
        "--bounds", "FILE", "Rows of asset,minimum,maximum,cost. A cell that is filled in overrides its flag.");

    private readonly ExposureFlags _exposures = new("to set limits on");
    private readonly Option<double?> _maxExposure = Size("--max-exposure", "The greatest size of every exposure.");

    private readonly Option<string?> _limits = Flag.Text(
        "--limits", "FILE", "Rows of exposure,minimum,maximum. A row overrides --max-exposure.");

    private readonly Option<double?> _maxGross = Size("--max-gross", "The most that the longs and shorts add up to.");
    private readonly Option<double?> _maxTurnover = Size("--max-turnover", "The most that buys and sells add up to.");

    private readonly Option<double?> _maxVolatility = Flag.Parsed<double>(
        "--max-volatility",
        "X",
        "The greatest volatility per period, or tracking error if there is a benchmark.",
        "a positive number",
        text => Flag.ToNumber(text) is > 0 and double value ? value : null);

    public IEnumerable<Option> All =>
    [
        _alpha, _riskAversion, _benchmark, _holdings, _cost, _net, _minWeight, _maxWeight, _bounds,
        .. _exposures.All, _maxExposure, _limits, _maxGross, _maxTurnover, _maxVolatility,
    ];

    /// <summary>The files that were named, with null for each that was not.</summary>
    public IEnumerable<string?> Paths(ParseResult arguments) =>
        new[] { _alpha, _benchmark, _holdings, _bounds, _limits }.Select(arguments.GetValue)
            .Append(_exposures.Path(arguments));

    public RebalanceProblem Read(ParseResult arguments, FileFormat format, FactorModel model, Terminal terminal)
    {
        StandardInput.RequireOneReader(Paths(arguments));
        RebalanceProblem problem = new()
        {
            ExpectedReturns = Vector(_alpha),
            RiskAversion = arguments.GetValue(_riskAversion) ?? 1,
            Benchmark = Vector(_benchmark),
            Holdings = Vector(_holdings),
            Cost = arguments.GetValue(_cost) ?? 0,
            Net = arguments.GetValue(_net),
            MinimumWeight = arguments.GetValue(_minWeight) ?? double.NegativeInfinity,
            MaximumWeight = Ceiling(_maxWeight),
            MaximumExposure = Ceiling(_maxExposure),
            MaximumGross = Ceiling(_maxGross),
            MaximumTurnover = Ceiling(_maxTurnover),
            MaximumVolatility = Ceiling(_maxVolatility),
        };
        if (arguments.GetValue(_bounds) is string path)
        {
            problem = WithBounds(problem, BoundsFile.Read(path, format, text => terminal.Warn(text)), model, path);
        }

        return WithExposures(problem, arguments, format, model, terminal);

        double[]? Vector(Option<string?> flag) =>
            arguments.GetValue(flag) is string file ? Weights.Read(file, format, model, terminal) : null;

        double Ceiling(Option<double?> flag) => arguments.GetValue(flag) ?? double.PositiveInfinity;
    }

    private static Option<double?> Size(string name, string description) => Flag.Parsed<double>(
        name, "X", description, "a number of at least 0", text => Flag.ToNumber(text) is >= 0 and double x ? x : null);

    private static RebalanceProblem WithBounds(
        RebalanceProblem problem, IReadOnlyList<AssetBounds> rows, FactorModel model, string path)
    {
        double[] Everywhere(double value) => [.. Enumerable.Repeat(value, model.Assets.Count)];
        (double[] minimums, double[] maximums, double[] costs) =
            (Everywhere(problem.MinimumWeight), Everywhere(problem.MaximumWeight), Everywhere(problem.Cost));
        foreach (AssetBounds row in rows)
        {
            int asset = model.IndexOf(row.Asset) is >= 0 and int index
                ? index
                : throw new DataFileException($"{path}: '{row.Asset}' is not in the model. Correct or delete its row.");
            minimums[asset] = row.Minimum ?? minimums[asset];
            maximums[asset] = row.Maximum ?? maximums[asset];
            costs[asset] = row.Cost ?? costs[asset];
        }

        return problem with { MinimumWeights = minimums, MaximumWeights = maximums, Costs = costs };
    }

    private RebalanceProblem WithExposures(
        RebalanceProblem problem, ParseResult arguments, FileFormat format, FactorModel model, Terminal terminal)
    {
        string? path = arguments.GetValue(_limits);
        bool isLimited = path is not null || double.IsFinite(problem.MaximumExposure);
        if (_exposures.Read(arguments, format, model.Assets, terminal) is not Exposures exposures)
        {
            return isLimited ? throw new ArgumentException("--max-exposure and --limits need --exposures.") : problem;
        }

        if (!isLimited)
        {
            terminal.Warn("The exposures have no effect without --max-exposure or --limits.");
        }

        return problem with
        {
            Exposures = exposures,
            Limits = path is null ? [] : LimitsFile.Read(path, format, text => terminal.Warn(text)),
        };
    }
}
