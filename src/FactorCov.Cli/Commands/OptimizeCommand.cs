using System.Text.Json.Nodes;

namespace FactorCov.Cli;

internal sealed class OptimizeCommand : ToolCommand
{
    private const int LimitsShown = 12;

    private readonly ModelFlags _model = new();
    private readonly RebalanceFlags _problem = new();
    private readonly Option<string?> _out = Flag.Text("--out", "FILE", "The CSV file. Default: standard output.");
    private readonly Option<bool> _json = Flag.Switch("--json", "Print one JSON object instead of CSV.");
    private readonly FormatFlags _format = new();

    public OptimizeCommand()
        : base(
            "optimize",
            "Write the weights that best trade return against risk and costs, within limits, as CSV.",
            "factorcov optimize model.fcov --benchmark benchmark.csv --net 1 --min-weight 0 --max-weight 0.2",
            "factorcov optimize model.fcov --holdings weights.csv --net 1 --max-turnover 0.5 --out target.csv")
    {
        Add(_model.File);
        Accept([.. _problem.All, _out, _json, .. _format.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        OutputFile? file =
            OutputFile.CheckOptional(arguments.GetValue(_out), [_model.Path(arguments), .. _problem.Paths(arguments)]);
        FactorModel model = _model.Load(arguments, terminal);
        RebalanceProblem problem = _problem.Read(arguments, _format.Read(arguments), model, terminal);
        ChosenWeights.WarnOfStopped(model, "Not traded", terminal);
        if (ChosenWeights.NamesOf(model, AssetStatus.Cash) is string cash)
        {
            terminal.Warn($"Taken as cash, which can be held and spent: {cash}. A row of --bounds can limit it.");
        }

        RebalanceResult result = terminal.Busy("Optimising", () => model.Rebalance(problem, cancellation));

        // Reading the weights fails, with the reason, if there are none.
        double[] weights = result.Weights.ToArray();
        if (result.Breaches.Count > 0)
        {
            terminal.Warn($"These limits do not hold: {string.Join("; ", First(result.Breaches, x => $"{x}"))}.");
        }

        bool json = arguments.GetValue(_json);
        if (file is not null || !json)
        {
            ChosenWeights.Write(model, weights, file, terminal);
        }

        if (json)
        {
            terminal.Print(ToJson(model, result));
        }
        else
        {
            terminal.Note(Describe(problem, result));
        }
    }

    private static JsonObject ToJson(FactorModel model, RebalanceResult result) => new()
    {
        ["weights"] = Json.ByName(model.Assets, result.Weights.ToArray()),
        ["trades"] = Json.ByName(model.Assets, result.Trades.ToArray()),
        ["objective"] = result.Objective,
        ["volatility"] = result.Volatility,
        ["turnover"] = result.Turnover,
        ["gross"] = result.Gross,
        ["residual"] = result.Residual,
        ["binding"] = new JsonArray([.. result.Binding.Select(limit => new JsonObject
        {
            ["kind"] = Flag.Word(limit.Kind),
            ["name"] = limit.Name,
            ["bound"] = limit.Bound,
            ["shadowPrice"] = limit.ShadowPrice,
        })]),
        ["breaches"] = new JsonArray([.. result.Breaches.Select(limit => new JsonObject
        {
            ["kind"] = Flag.Word(limit.Kind),
            ["name"] = limit.Name,
            ["bound"] = limit.Bound,
            ["breach"] = limit.Breach,
        })]),
    };

    private static List<string> First(IEnumerable<RebalanceLimit> limits, Func<RebalanceLimit, string> describe) =>
    [
        .. limits.Take(LimitsShown).Select(describe),
        .. limits.Count() - LimitsShown is > 0 and int more
            ? (string[])[$"{Figure.Count(more)} more that --json lists"]
            : [],
    ];

    private static IEnumerable<string> Describe(RebalanceProblem problem, RebalanceResult result)
    {
        int trades = result.Trades.Length - result.Trades.Count(0.0);
        yield return $"objective {Figure.Number(result.Objective)}, "
            + $"{(problem.Benchmark.IsEmpty ? "volatility" : "tracking error")} {Figure.Number(result.Volatility)} "
            + $"per period, gross {Figure.Number(result.Gross)}, "
            + $"turnover {Figure.Number(result.Turnover)} in {Figure.Count(trades, "trade")}.";
        if (!result.Weights.ContainsAnyExcept(0.0) && problem is { Net: null, ExpectedReturns.IsEmpty: true })
        {
            yield return "with no --alpha and no --net, holding nothing is best.";
        }

        if (result.Breaches.Any(limit => limit.Kind
            is not (RebalanceLimitKind.MinimumWeight or RebalanceLimitKind.MaximumWeight)))
        {
            // The shadow prices then include a charge for the breach, and would only mislead.
            yield break;
        }

        ILookup<bool, RebalanceLimit> onAsset = result.Binding
            .Where(limit => limit.Kind != RebalanceLimitKind.Stopped)
            .ToLookup(limit => limit.Kind is RebalanceLimitKind.MinimumWeight or RebalanceLimitKind.MaximumWeight);
        List<string> binding = First(onAsset[false], limit => $"{limit} ({Figure.Number(limit.ShadowPrice)})");
        if (onAsset[true].Any())
        {
            binding.Add($"the bounds of {Figure.Count(onAsset[true].Count(), "asset")}");
        }

        if (binding.Count > 0)
        {
            yield return $"binding (shadow price): {string.Join("; ", binding)}.";
        }
    }
}
