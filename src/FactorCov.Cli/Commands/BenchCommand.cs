using System.Text.Json.Nodes;
using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class BenchCommand : ToolCommand
{
    private const double PatienceSeconds = 3;

    private readonly DataFlags _data = new();
    private readonly ForecastFlags _fit = new();
    private readonly Option<bool> _json = Flag.Json();

    public BenchCommand()
        : base(
            "bench",
            "Time fits and queries on your data and machine, and count what they allocate.",
            "factorcov bench --prices prices.csv --factors factors.csv --threads 2") =>
        Accept([_json, .. _data.All, .. _fit.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        FitOptions options = _fit.Read(arguments);
        MarketData data = _data.Load(arguments, terminal, cancellation);
        options = _fit.AddFiles(options, arguments, _data.Format(arguments), data, terminal);
        terminal.Status("Warming up and measuring...");
        Costs costs = Costs.Measure(data.Returns, data.Factors, options, PatienceSeconds, cancellation);
        List<string> warnings = [.. WarningLines.OfFit(costs.Model)];
        if (costs.Solve is null)
        {
            warnings.Add("The model has no inverse, so solves were not timed.");
        }

        terminal.Warn(warnings);
        if (!arguments.GetValue(_json))
        {
            terminal.Print(FitSummary.Table(costs.Model));
            terminal.Print(costs.ToTable(options.Threads));
            return;
        }

        JsonObject result = FitSummary.Json(costs.Model);
        result["threads"] = options.Threads;
        result["coldFitSeconds"] = costs.ColdSeconds;
        result["fitSeconds"] = costs.Fit.Seconds;
        result["sweepSeconds"] = costs.SweepSeconds;
        result["varianceSeconds"] = costs.Variance.Seconds;
        result["solveSeconds"] = costs.Solve?.Seconds;
        result["fitBytes"] = costs.Fit.Bytes;
        result["queryBytes"] = costs.QueryBytes;
        result["warnings"] = Json.List([.. data.Warnings, .. warnings]);
        terminal.Print(result);
    }
}
