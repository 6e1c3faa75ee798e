using System.Text.Json.Nodes;
using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class RiskCommand : ToolCommand
{
    private const int AssetsShown = 10;

    private readonly ModelFlags _model = new();

    private readonly Option<string?> _weights = Flag.Text(
        "--weights", "FILE", "Rows of asset,weight, or - for standard input. An absent asset has 0.", required: true);

    private readonly Option<string?> _benchmark = Flag.Text(
        "--benchmark", "FILE", "The weights to measure tracking error and beta against.");

    private readonly Option<double?> _horizon = Flag.Number("--horizon", "PERIODS", "The horizon of losses. Default: 1.");

    private readonly TailFlags _tail = new();
    private readonly Option<bool> _json = Flag.Json();
    private readonly FormatFlags _format = new();

    public RiskCommand()
        : base(
            "risk",
            "Measure a portfolio's risk, and split it by factor and by asset.",
            "factorcov risk model.fcov --weights weights.csv",
            "factorcov risk model.fcov --weights weights.csv --benchmark benchmark.csv --horizon 10 --student-t 5")
    {
        Add(_model.File);
        Accept([_weights, _benchmark, .. _tail.All, _horizon, _json, .. _format.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string weightsPath = arguments.GetRequiredValue(_weights)!;
        string? benchmarkPath = arguments.GetValue(_benchmark);
        if (weightsPath == "-" && benchmarkPath == "-")
        {
            throw new ArgumentException("Only one of --weights and --benchmark can come from standard input.");
        }

        FactorModel model = _model.Load(arguments, terminal);
        LossTail tail = _tail.Read(arguments, model.Tail, arguments.GetValue(_horizon) ?? 1);
        FileFormat format = _format.Read(arguments);
        double[] weights = Weights.Read(weightsPath, format, model, terminal);
        RiskSummary risk = new(model, weights);
        JsonObject result = risk.ToJson(tail);
        TextTable totals = risk.Totals(tail, TailFlags.Describe(tail));
        if (benchmarkPath is not null)
        {
            double[] benchmark = Weights.Read(benchmarkPath, format, model, terminal);
            double trackingError = model.TrackingError(weights, benchmark);
            double? beta = model.Variance(benchmark) > 0 ? model.Beta(weights, benchmark) : null;
            (result["trackingError"], result["beta"]) = (trackingError, beta);
            totals.Add("Tracking error", $"{Figure.Number(trackingError)} per period")
                .Add("Beta", beta is double value ? Figure.Number(value) : "none: the benchmark has no risk");
        }

        if (arguments.GetValue(_json))
        {
            terminal.Print(result);
        }
        else
        {
            terminal.Print(totals);
            terminal.Print(risk.ByFactor().Table);
            terminal.Print(risk.ByAsset(AssetsShown).Table);
        }
    }
}
