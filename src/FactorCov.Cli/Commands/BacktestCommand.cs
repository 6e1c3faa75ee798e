using System.Text;
using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class BacktestCommand : ToolCommand
{
    private readonly DataFlags _data = new();
    private readonly ForecastFlags _fit = new();
    private readonly Option<int?> _window = Flag.Integer("--window", "N", "The days that each fit sees. Default: 504.");
    private readonly Option<int?> _step = Flag.Integer("--step", "N", "The days that weights are held. Default: 21.");

    private readonly Option<DateOnly?> _start = Flag.Date(
        "--start", "The first date to hold; earlier days are only fitted on. Default: after the first window.");

    private readonly Option<string?> _weights = Flag.Text(
        "--weights", "FILE", "Rows of asset,weight: a portfolio of your own to judge too.");

    private readonly Option<string?> _out = Flag.Text(
        "--out", "PAGE.html", "Also write a page that plots predicted against realised risk. It works offline.");

    private readonly TailFlags _tail = new();
    private readonly Option<bool> _noRivals = Flag.Switch("--no-rivals", "Skip the rivals, which take most time.");
    private readonly Option<bool> _json = Flag.Json();

    public BacktestCommand()
        : base(
            "backtest",
            "Judge predicted risk and value at risk out of sample, beside rival estimators.",
            "factorcov backtest --prices prices.csv --factors factors.csv --window 504 --step 21",
            "factorcov backtest --prices prices.csv --forecast 10 --weights weights.csv --out backtest.html") =>
        Accept([_window, _step, _start, _weights, .. _tail.All, _noRivals, _out, _json, .. _data.All, .. _fit.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        BacktestOptions options = ReadOptions(arguments);
        string? weightsPath = arguments.GetValue(_weights);
        string?[] inputs = [.. _data.Paths(arguments), .. _fit.Paths(arguments)];
        StandardInput.RequireOneReader([weightsPath, .. inputs]);
        OutputFile? file = OutputFile.CheckOptional(arguments.GetValue(_out), [weightsPath, .. inputs]);
        MarketData data = _data.Load(arguments, terminal, cancellation);
        FileFormat format = _data.Format(arguments);
        List<string> warnings = [];
        options = options with
        {
            Fit = _fit.AddFiles(options.Fit, arguments, format, data, terminal),
            PeriodsPerYear = data.PeriodsPerYear,
            Weights = weightsPath is null ? null : ReadWeights(weightsPath, format, data.Returns, warnings, terminal),
        };
        BacktestResult result = terminal.Track(
            "Backtest", progress => Backtest.Run(data.Returns, data.Factors, options, progress, cancellation));
        warnings.AddRange(result.Warnings);
        terminal.Warn(warnings);
        warnings.InsertRange(0, data.Warnings);
        BacktestSummary summary = new(result, options, data.Returns.Dates);
        if (file is not null)
        {
            string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(inputs.First(path => path is not null)!));
            string page = new BacktestPage(summary, data.Returns.Dates).Render(name, warnings);
            file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(page)));
            terminal.Status($"Wrote {file.Name}.");
        }

        if (arguments.GetValue(_json))
        {
            terminal.Print(BacktestJson.Of(result, options, warnings));
        }
        else
        {
            Print(summary, terminal);
        }
    }

    private static void Print(BacktestSummary summary, Terminal terminal)
    {
        foreach ((TextTable table, string explanation) in summary.Tables())
        {
            terminal.Print(table);
            if (explanation.Length > 0)
            {
                terminal.Print(explanation);
            }
        }
    }

    private BacktestOptions ReadOptions(ParseResult arguments)
    {
        BacktestOptions defaults = new() { Fit = _fit.Read(arguments) };
        return defaults with
        {
            Window = arguments.GetValue(_window) ?? defaults.Window,
            Step = arguments.GetValue(_step) ?? defaults.Step,
            Start = arguments.GetValue(_start)?.ToDateTime(TimeOnly.MinValue),
            Tail = _tail.Read(arguments, defaults.Fit.Tail),
            Rivals = !arguments.GetValue(_noRivals),
            DynamicRival = true,
        };
    }

    private static KeyValuePair<string, double>[] ReadWeights(
        string path, FileFormat format, Panel returns, List<string> warnings, Terminal terminal)
    {
        HashSet<string> assets = [.. returns.Names];
        return
        [
            .. from row in WeightsFile.Read(
                   path, format with { Assets = assets }, warnings.Add, text => terminal.Note(text))
               let name = SpreadsheetText.Unescape(row.Key)
               select KeyValuePair.Create(assets.Contains(name) ? name : row.Key, row.Value),
        ];
    }
}
