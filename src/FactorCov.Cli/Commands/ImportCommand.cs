using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class ImportCommand : ToolCommand
{
    private readonly Option<string?> _loadings = Flag.Text(
        "--loadings", "FILE", "B: a row for each asset, and a column for each factor.", required: true);

    private readonly Option<string?> _factorCovariance = Flag.Text(
        "--factor-covariance", "FILE", "F: a row and a column for each factor.", required: true);

    private readonly Option<string?> _pairs = Flag.Text(
        "--pairs", "FILE", "S: rows of asset,other,covariance, with each asset paired with itself.", required: true);

    private readonly Option<double?> _studentT = Flag.Number(
        "--student-t", "DOF", "Make Student-t the model's own tail, as it is a forecast's. Default: normal.");

    private readonly Option<string?> _out = Flag.Text("--out", "MODEL", "The model file to write.", required: true);
    private readonly Option<bool> _json = Flag.Json();
    private readonly FormatFlags _format = new();
    private readonly BackendFlags _backend = new();

    public ImportCommand()
        : base(
            "import",
            "Build a model from loadings, a factor covariance and residual pairs, and save it.",
            "factorcov import --loadings B.csv --factor-covariance F.csv --pairs S.csv --out imported.fcov") =>
        Accept([_loadings, _factorCovariance, _pairs, _out, _studentT, _json, .. _format.All, .. _backend.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = [.. new[] { _loadings, _factorCovariance, _pairs }.Select(arguments.GetRequiredValue)!];
        StandardInput.RequireOneReader(paths);
        OutputFile file = OutputFile.Check(arguments.GetRequiredValue(_out)!, paths);
        FitOptions options = _backend.Read(arguments);
        List<string> warnings = [];
        ModelParts parts = terminal.Busy(
            "Reading", () => PartsFiles.Read(paths[0], paths[1], paths[2], _format.Read(arguments), warnings.Add));
        parts = parts with
        {
            Assets = [.. parts.Assets.Select(SpreadsheetText.Unescape)],
            Factors = [.. parts.Factors.Select(SpreadsheetText.Unescape)],
            TailDegreesOfFreedom = arguments.GetValue(_studentT),
        };
        FactorModel model =
            terminal.Busy("Checking", () => FactorModel.FromParts(parts, options.Backend, options.Threads));
        warnings.AddRange(WarningLines.Of(model.Warnings));
        terminal.Warn(warnings);
        cancellation.ThrowIfCancellationRequested();
        model.Save(file.Name);
        if (arguments.GetValue(_json))
        {
            terminal.Print(PartsSummary.ToJson(model, warnings));
        }
        else
        {
            terminal.Print(PartsSummary.Table(model).Add("Saved as", file.Name));
        }
    }
}
