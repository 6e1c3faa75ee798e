using System.Text;

namespace FactorCov.Cli;

internal sealed class ReportCommand : ToolCommand
{
    private readonly ModelFlags _model = new();
    private readonly Option<string?> _out = Flag.Text("--out", "PAGE.html", "The page to write.", required: true);

    private readonly Option<string?> _weights = Flag.Text(
        "--weights", "FILE", "Rows of asset,weight: a portfolio whose risk to show.");

    private readonly FormatFlags _format = new();

    public ReportCommand()
        : base(
            "report",
            "Write one HTML page about a model, and a portfolio's risk. It works offline.",
            "factorcov report model.fcov --weights weights.csv --out report.html")
    {
        Add(_model.File);
        Accept([_out, _weights, .. _format.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string modelPath = _model.Path(arguments);
        string? weightsPath = arguments.GetValue(_weights);
        OutputFile file = OutputFile.Check(arguments.GetRequiredValue(_out)!, modelPath, weightsPath);
        FactorModel model = _model.Load(arguments, terminal);
        RiskSummary? risk = weightsPath is null
            ? null
            : new RiskSummary(model, Weights.Read(weightsPath, _format.Read(arguments), model, terminal));
        string page = terminal.Busy("Drawing", () => ReportPage.Render(Path.GetFileName(modelPath), model, risk));
        cancellation.ThrowIfCancellationRequested();
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(page)));
        terminal.Status($"Wrote {file.Name}.");
    }
}
