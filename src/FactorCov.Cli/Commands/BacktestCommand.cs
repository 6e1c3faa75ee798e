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

    private readonly Option<string?> _opens = Flag.Text(
        "--opens", "FILE", "Opening prices, adjusted like --prices. Judges the day so far too; give --step 1.");

    private readonly Option<double?> _elapsed = Flag.Number(
        "--elapsed", "SHARE", "The share of a day's variance that has passed at those prices. Default: 0.2.");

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
        Accept(
        [
            _window, _step, _start, _weights, _opens, _elapsed, .. _tail.All, _noRivals, _out, _json, .. _data.All,
            .. _fit.All,
        ]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        BacktestOptions options = ReadOptions(arguments);
        string? weightsPath = arguments.GetValue(_weights);
        string?[] inputs = [.. _data.Paths(arguments), .. _fit.Paths(arguments), arguments.GetValue(_opens)];
        StandardInput.RequireOneReader([weightsPath, .. inputs]);
        OutputFile? file = OutputFile.CheckOptional(arguments.GetValue(_out), [weightsPath, .. inputs]);
        MarketData data = _data.Load(arguments, terminal, arguments.GetValue(_opens), cancellation);
        FileFormat format = _data.Format(arguments);
        List<string> warnings = [];
        options = options with
        {
            Fit = _fit.AddFiles(options.Fit, arguments, format, data, terminal),
            Opens = data.Opens,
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
        if (arguments.GetValue(_elapsed) is not null && arguments.GetValue(_opens) is null)
        {
            throw new ArgumentException("--elapsed needs --opens.");
        }

        BacktestOptions defaults = new() { Fit = _fit.Read(arguments) };
        return defaults with
        {
            Window = arguments.GetValue(_window) ?? defaults.Window,
            Step = arguments.GetValue(_step) ?? defaults.Step,
            Start = arguments.GetValue(_start)?.ToDateTime(TimeOnly.MinValue),
            Elapsed = arguments.GetValue(_elapsed) ?? defaults.Elapsed,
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
