namespace FactorCov.Cli;

internal sealed class ExportCommand : ToolCommand
{
    private static readonly Dictionary<string, Action<MatrixExport, CsvWriter>> Matrices = new()
    {
        ["covariance"] = (export, csv) => export.Covariance(csv),
        ["precision"] = (export, csv) => export.Precision(csv),
        ["residual"] = (export, csv) => export.Residual(csv),
        ["loadings"] = (export, csv) => export.Loadings(csv),
        ["factor-covariance"] = (export, csv) => export.FactorCovariance(csv),
        ["pairs"] = (export, csv) => export.Pairs(csv),
    };

    private readonly ModelFlags _model = new();
    private readonly Argument<string> _matrix = new("MATRIX") { Description = "The matrix to write." };
    private readonly Option<string?> _out = Flag.Text("--out", "FILE", "The CSV file. Default: standard output.");

    public ExportCommand()
        : base(
            "export",
            "Write one of a model's matrices as CSV.",
            "factorcov export model.fcov covariance --out covariance.csv",
            "factorcov export model.fcov loadings")
    {
        Add(_model.File);
        Add(_matrix.AcceptOnlyFromAmong([.. Matrices.Keys]));
        Accept([_out, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        OutputFile? file = OutputFile.CheckOptional(arguments.GetValue(_out), _model.Path(arguments));
        MatrixExport export = new(_model.Load(arguments, terminal), cancellation);
        CsvWriter.Write(file, terminal, csv => Matrices[arguments.GetRequiredValue(_matrix)](export, csv));
    }
}
