using System.Text.Json.Nodes;
using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class FitCommand : ToolCommand
{
    private readonly DataFlags _data = new();
    private readonly ForecastFlags _fit = new();
    private readonly Option<string?> _out = Flag.Text("--out", "MODEL", "The model file to write.", required: true);
    private readonly Option<bool> _json = Flag.Json();

    public FitCommand()
        : base(
            "fit",
            "Fit a covariance model to prices or returns, and save it.",
            "factorcov fit --prices prices.csv --factors factors.csv --forecast 21 --out model.fcov",
            "factorcov fit --returns returns.csv --half-life 126 --rule soft --constant 1 --out recent.fcov") =>
        Accept([_out, _json, .. _data.All, .. _fit.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        FitOptions options = _fit.Read(arguments);
        string?[] inputs = [.. _data.Paths(arguments), .. _fit.Paths(arguments)];
        StandardInput.RequireOneReader(inputs);
        OutputFile file = OutputFile.Check(arguments.GetRequiredValue(_out)!, inputs);
        MarketData data = _data.Read(arguments, terminal, cancellation);
        options = _fit.AddFiles(options, arguments, _data.Format(arguments), data, terminal);
        FactorModel model = Fit(data, options, terminal, cancellation);
        string[] warnings = [.. WarningLines.Of(model.Warnings)];
        terminal.Warn(warnings);
        cancellation.ThrowIfCancellationRequested();
        model.Save(file.Name);
        if (arguments.GetValue(_json))
        {
            JsonObject result = FitSummary.Json(model);
            result["warnings"] = Json.List(warnings);
            terminal.Print(result);
        }
        else
        {
            terminal.Print(FitSummary.Table(model).Add("Saved as", file.Name));
        }
    }

    private static FactorModel Fit(
        MarketData data, FitOptions options, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            return terminal.Busy("Fitting", () => FactorModel.Fit(data.Returns, data.Factors, options, cancellation));
        }
        catch (ArgumentException)
        {
            // There is no model to tell of these, and they may be why.
            terminal.Warn(data.Warnings);
            throw;
        }
    }
}
