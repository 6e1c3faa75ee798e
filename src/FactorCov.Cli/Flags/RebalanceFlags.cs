using System.CommandLine.Parsing;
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

    private readonly Option<double?> _holdingPeriod = Positive(
        "--holding-period", "The periods for which a position is kept, over which its cost is spread. Default: 1.");

    private readonly Option<double?> _net = Flag.Number("--net", "X", "What the weights sum to. Default: anything.");
    private readonly Option<double?> _minNet = Flag.Number("--min-net", "X", "The least that they sum to.");
    private readonly Option<double?> _maxNet = Flag.Number("--max-net", "X", "The most that they sum to.");
    private readonly Option<double?> _minWeight = Flag.Number("--min-weight", "X", "The least weight, such as 0.");
    private readonly Option<double?> _maxWeight = Flag.Number("--max-weight", "X", "The greatest weight.");

    private readonly Option<string?> _bounds = Flag.Text(
        "--bounds", "FILE", "Rows of asset,minimum,maximum,cost,borrow. A cell that is filled in overrides its flag.");

    private readonly Option<double?> _maxActiveWeight = Size(
        "--max-active-weight", "The most by which any weight differs from the benchmark's.");

    private readonly Option<string?> _activeBounds = Flag.Text(
        "--active-bounds", "FILE", "Rows of asset,minimum,maximum for the weight less the benchmark's.");

    private readonly ExposureFlags _exposures = new("to set limits on");
    private readonly Option<double?> _maxExposure = Size("--max-exposure", "The greatest size of every exposure.");

    private readonly Option<string?> _limits = Flag.Text(
        "--limits", "FILE", "Rows of exposure,minimum,maximum. A row overrides --max-exposure.");

    private readonly Option<double?> _maxActiveExposure = Size(
        "--max-active-exposure", "The most by which any exposure differs from the benchmark's.");

    private readonly Option<string?> _activeLimits = Flag.Text(
        "--active-limits", "FILE", "Rows of exposure,minimum,maximum for the exposure less the benchmark's.");

    private readonly Option<double?> _maxGross = Size("--max-gross", "The most that the longs and shorts add up to.");
    private readonly Option<double?> _maxTurnover = Size("--max-turnover", "The most that buys and sells add up to.");

    private readonly Option<double?> _maxVolatility = Positive(
        "--max-volatility", "The greatest volatility per period, or tracking error if there is a benchmark.");

    private readonly Option<SoftLimits> _soften = new("--soften")
    {
        HelpName = SoftWords,
        Description = "One or more kinds of limit that give way, by as little as they can, if all cannot hold.",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
        CustomParser = ParseSoft,
    };

    public IEnumerable<Option> All =>
    [
        _alpha, _riskAversion, _benchmark, _holdings, _cost, _holdingPeriod, _net, _minNet, _maxNet, _minWeight,
        _maxWeight, _bounds, _maxActiveWeight, _activeBounds, .. _exposures.All, _maxExposure, _limits,
        _maxActiveExposure, _activeLimits, _maxGross, _maxTurnover, _maxVolatility, _soften,
    ];

    private static SoftLimits[] SoftKinds =>
        [SoftLimits.Exposures, SoftLimits.Turnover, SoftLimits.Gross, SoftLimits.Volatility];

    private static string SoftWords => string.Join('|', SoftKinds.Select(kind => Flag.Word(kind)));

    /// <summary>The files that were named, with null for each that was not.</summary>
    public IEnumerable<string?> Paths(ParseResult arguments) =>
        new[] { _alpha, _benchmark, _holdings, _bounds, _activeBounds, _limits, _activeLimits }
            .Select(arguments.GetValue)
            .Append(_exposures.Path(arguments));

    public RebalanceProblem Read(ParseResult arguments, FileFormat format, FactorModel model, Terminal terminal)
    {
        StandardInput.RequireOneReader(Paths(arguments));
        if (arguments.GetValue(_benchmark) is null
            && Flag.FirstGiven(arguments, [_maxActiveWeight, _activeBounds, _maxActiveExposure, _activeLimits])
                is Option relative)
        {
            throw new ArgumentException($"{relative.Name} needs --benchmark.");
        }

        RebalanceProblem problem = new()
        {
            ExpectedReturns =
                arguments.GetValue(_alpha) is string rows ? Weights.ReadAlphas(rows, format, model, terminal) : null,
            RiskAversion = arguments.GetValue(_riskAversion) ?? 1,
            Benchmark = Vector(_benchmark),
            Holdings = Vector(_holdings),
            Cost = arguments.GetValue(_cost) ?? 0,
            HoldingPeriod = arguments.GetValue(_holdingPeriod) ?? 1,
            Net = arguments.GetValue(_net),
            MinimumNet = arguments.GetValue(_minNet) ?? double.NegativeInfinity,
            MaximumNet = Ceiling(_maxNet),
            MinimumWeight = arguments.GetValue(_minWeight) ?? double.NegativeInfinity,
            MaximumWeight = Ceiling(_maxWeight),
            MaximumActiveWeight = Ceiling(_maxActiveWeight),
            MaximumExposure = Ceiling(_maxExposure),
            MaximumActiveExposure = Ceiling(_maxActiveExposure),
            MaximumGross = Ceiling(_maxGross),
            MaximumTurnover = Ceiling(_maxTurnover),
            MaximumVolatility = Ceiling(_maxVolatility),
            Soften = arguments.GetValue(_soften),
        };
        if (arguments.GetValue(_bounds) is string path)
        {
            problem = WithBounds(problem, ReadBounds(path, format, model, terminal), model);
        }

        if (arguments.GetValue(_activeBounds) is string active)
        {
            problem = WithActiveBounds(problem, ReadBounds(active, format, model, terminal), active);
        }

        return WithExposures(problem, arguments, format, model, terminal);

        double[]? Vector(Option<string?> flag) =>
            arguments.GetValue(flag) is string file ? Weights.Read(file, format, model, terminal) : null;

        double Ceiling(Option<double?> flag) => arguments.GetValue(flag) ?? double.PositiveInfinity;
    }

    private static Option<double?> Size(string name, string description) => Flag.Parsed<double>(
        name, "X", description, "a number of at least 0", text => Flag.ToNumber(text) is >= 0 and double x ? x : null);

    private static Option<double?> Positive(string name, string description) => Flag.Parsed<double>(
        name, "X", description, "a positive number", text => Flag.ToNumber(text) is > 0 and double x ? x : null);

    private static SoftLimits ParseSoft(ArgumentResult result)
    {
        SoftLimits all = SoftLimits.None;
        foreach (string word in result.Tokens.SelectMany(token => token.Value.Split(',')))
        {
            SoftLimits named =
                Array.Find(SoftKinds, kind => Flag.Word(kind).Equals(word.Trim(), StringComparison.OrdinalIgnoreCase));
            if (named == SoftLimits.None)
            {
                result.AddError($"--soften takes {SoftWords}, not '{word}'.");
            }

            all |= named;
        }

        return all;
    }

    /// <summary>Each asset's row, in the model's order. That of an asset which the file leaves out is blank.</summary>
    private static AssetBounds[] ReadBounds(string path, FileFormat format, FactorModel model, Terminal terminal)
    {
        AssetBounds[] rows = new AssetBounds[model.Assets.Count];
        FileFormat known = format with { Assets = model.Assets };
        foreach (AssetBounds row in BoundsFile.Read(path, known, text => terminal.Warn(text)))
        {
            int asset = model.IndexOf(row.Asset) is >= 0 and int index
                ? index
                : throw new DataFileException($"{path}: '{row.Asset}' is not in the model. Correct or delete its row.");
            rows[asset] = row;
        }

        return rows;
    }

    private static RebalanceProblem WithBounds(RebalanceProblem problem, AssetBounds[] rows, FactorModel model) =>
        problem with
        {
            MinimumWeights = Array.ConvertAll(rows, row => row.Minimum ?? problem.MinimumWeight),
            MaximumWeights = Array.ConvertAll(rows, row => row.Maximum ?? problem.MaximumWeight),
            Costs = rows.Select((row, i) => row.Cost ?? (model.StatusOf(i) == AssetStatus.Cash ? 0 : problem.Cost))
                .ToArray(),
            BorrowFees = Array.ConvertAll(rows, row => row.Borrow ?? 0),
        };

    private static RebalanceProblem WithActiveBounds(RebalanceProblem problem, AssetBounds[] rows, string path) =>
        rows.Any(row => (row.Cost ?? row.Borrow) is not null)
            ? throw new DataFileException($"{path}: costs and fees belong in --bounds, not in --active-bounds.")
            : problem with
            {
                MinimumActiveWeights = Array.ConvertAll(rows, row => row.Minimum ?? -problem.MaximumActiveWeight),
                MaximumActiveWeights = Array.ConvertAll(rows, row => row.Maximum ?? problem.MaximumActiveWeight),
            };

    private RebalanceProblem WithExposures(
        RebalanceProblem problem, ParseResult arguments, FileFormat format, FactorModel model, Terminal terminal)
    {
        Option? limit = Flag.FirstGiven(arguments, [_maxExposure, _limits, _maxActiveExposure, _activeLimits]);
        if (_exposures.Read(arguments, format, model.Assets, terminal) is not Exposures exposures)
        {
            return limit is null
                ? problem
                : throw new ArgumentException($"Limits such as {limit.Name} need --exposures.");
        }

        if (limit is null)
        {
            terminal.Warn("The exposures have no effect without --max-exposure or --limits, or their active forms.");
        }

        return problem with { Exposures = exposures, Limits = Limits(_limits), ActiveLimits = Limits(_activeLimits) };

        IReadOnlyList<ExposureLimit> Limits(Option<string?> flag) =>
            arguments.GetValue(flag) is string path ? LimitsFile.Read(path, format, text => terminal.Warn(text)) : [];
    }
}
