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

    private readonly Option<double?> _level = Flag.Number(
        "--level", "X", "The confidence of value at risk and expected shortfall. Default: 0.99.");

    private readonly Option<double?> _horizon = Flag.Number("--horizon", "PERIODS", "Their horizon. Default: 1.");

    private readonly Option<double?> _studentT = Flag.Number(
        "--student-t", "DOF", "Take losses as Student-t with these degrees of freedom. Default: normal.");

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
        Accept([_weights, _benchmark, _level, _horizon, _studentT, _json, .. _format.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        (LossTail tail, string tailName) = ReadTail(arguments);
        string weightsPath = arguments.GetRequiredValue(_weights)!;
        string? benchmarkPath = arguments.GetValue(_benchmark);
        if (weightsPath == "-" && benchmarkPath == "-")
        {
            throw new ArgumentException("Only one of --weights and --benchmark can come from standard input.");
        }

        FactorModel model = _model.Load(arguments, terminal);
        FileFormat format = _format.Read(arguments);
        double[] weights = Weights.Read(weightsPath, format, model, terminal);
        RiskSummary risk = new(model, weights);
        JsonObject result = risk.ToJson(tail);
        TextTable totals = risk.Totals(tail, tailName);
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

    private (LossTail Tail, string Name) ReadTail(ParseResult arguments)
    {
        double level = arguments.GetValue(_level) ?? 0.99, horizon = arguments.GetValue(_horizon) ?? 1;
        string scope = Invariant($"{100 * level:G10}%, {horizon} period{(horizon == 1 ? "" : "s")}");
        return arguments.GetValue(_studentT) is double freedom
            ? (LossTail.StudentT(freedom, level, horizon), Invariant($"{scope}, Student-t({freedom})"))
            : (LossTail.Normal(level, horizon), $"{scope}, normal");
    }
}
