using System.Text;

namespace FactorCov.Cli;

internal sealed class ReportCommand : ToolCommand
{
    private readonly ModelFlags _model = new();
    private readonly Option<string?> _out = Flag.Text("--out", "PAGE.html", "The page to write.", required: true);
    private readonly RiskFlags _risk = new(weightsAreRequired: false);

    public ReportCommand()
        : base(
            "report",
            "Write one HTML page about a portfolio's risk, and the model behind it. It works offline.",
            "factorcov report model.fcov --weights weights.csv --exposures exposures.csv --out report.html")
    {
        Add(_model.File);
        Accept([_out, .. _risk.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string modelPath = _model.Path(arguments);
        OutputFile file = OutputFile.Check(arguments.GetRequiredValue(_out)!, [modelPath, .. _risk.Paths(arguments)]);
        FactorModel model = _model.Load(arguments, terminal);
        (RiskSummary? risk, Exposures? exposures) = _risk.Read(arguments, model, terminal);
        string page =
            terminal.Busy("Drawing", () => ReportPage.Render(Path.GetFileName(modelPath), model, exposures, risk));
        cancellation.ThrowIfCancellationRequested();
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(page)));
        terminal.Status($"Wrote {file.Name}.");
    }
}
