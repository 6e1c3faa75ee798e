using System.Text.Json.Nodes;
using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class BacktestCommand : ToolCommand
{
    private readonly DataFlags _data = new();
    private readonly FitFlags _fit = new();
    private readonly Option<int?> _window = Flag.Integer("--window", "N", "The days that each fit sees. Default: 504.");
    private readonly Option<int?> _step = Flag.Integer("--step", "N", "The days that weights are held. Default: 21.");
    private readonly Option<bool> _noRivals = Flag.Switch("--no-rivals", "Skip the rivals, which take most time.");
    private readonly Option<bool> _json = Flag.Json();

    public BacktestCommand()
        : base(
            "backtest",
            "Compare estimators by the risk of their minimum-variance portfolios, out of sample.",
            "factorcov backtest --prices prices.csv --factors factors.csv --window 504 --step 21") =>
        Accept([_window, _step, _noRivals, _json, .. _data.All, .. _fit.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        BacktestOptions options = new() { Fit = _fit.Read(arguments), Rivals = !arguments.GetValue(_noRivals) };
        options = options with
        {
            Window = arguments.GetValue(_window) ?? options.Window,
            Step = arguments.GetValue(_step) ?? options.Step,
        };
        MarketData data = _data.Load(arguments, terminal, cancellation);
        options = options with { PeriodsPerYear = data.PeriodsPerYear };
        BacktestResult result = terminal.Track(
            "Backtest", progress => Backtest.Run(data.Returns, data.Factors, options, progress, cancellation));
        terminal.Warn(result.Warnings);
        if (arguments.GetValue(_json))
        {
            terminal.Print(new JsonObject
            {
                ["windows"] = result.Windows,
                ["periodsPerYear"] = options.PeriodsPerYear,
                ["estimators"] = new JsonObject(result.Estimators.Select(ToJson)),
                ["warnings"] = Json.List([.. data.Warnings, .. result.Warnings]),
            });
        }
        else
        {
            terminal.Print(ToTable(result, options));
            terminal.Print("""
                Volatility is yearly; lower is better. Bias is realised over predicted risk,
                so 1 is a true forecast: for these portfolios, for equal weights (EW), and for
                random long-short ones (LS). Turnover is per step; gross is the sum of |weight|.
                """);
        }
    }

    private static KeyValuePair<string, JsonNode?> ToJson(BacktestRecord record) => new(record.Name, new JsonObject
    {
        ["volatility"] = record.Volatility,
        ["bias"] = record.Bias,
        ["equalWeightBias"] = record.EqualWeightBias,
        ["longShortBias"] = record.LongShortBias,
        ["turnover"] = record.Turnover,
        ["grossExposure"] = record.GrossExposure,
        ["assets"] = record.Assets,
    });

    private static TextTable ToTable(BacktestResult result, BacktestOptions options)
    {
        TextTable table = new(
            $"Minimum variance out of sample: {Figure.Count(result.Windows, "window")} of "
                + $"{Figure.Count(options.Window, "period")}, each held for {Figure.Count(options.Step)}",
            "Estimator", "Volatility", "Bias", "EW bias", "LS bias", "Turnover", "Gross");
        foreach (BacktestRecord record in result.Estimators)
        {
            double[] ratios =
                [record.Bias, record.EqualWeightBias, record.LongShortBias, record.Turnover, record.GrossExposure];
            table.Add([record.Name, Figure.Percent(record.Volatility, 2), .. ratios.Select(x => Figure.Fixed(x, 2))]);
        }

        return table;
    }
}
