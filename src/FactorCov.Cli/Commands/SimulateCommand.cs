namespace FactorCov.Cli;

internal sealed class SimulateCommand : ToolCommand
{
    private const string TableName = "simulation.csv";

    private readonly Option<Sizes?> _assets = Flag.Parsed(
        "--assets", "N,N", "The numbers of assets. Default: 20 to 600 by 20.", "whole numbers such as 20,100", ToSizes);

    private readonly Option<int?> _draws = Flag.Integer("--draws", "N", "Markets for each size. Default: 200.");
    private readonly Option<int?> _days = Flag.Integer("--days", "N", "Days in each market. Default: 500.");
    private readonly Option<int?> _seed = Flag.Integer("--seed", "N", "The seed. Default: 0.");
    private readonly Option<string?> _out = Flag.Text("--out", "FOLDER", "Write a CSV and three SVG figures here.");
    private readonly Option<bool> _json = Flag.Json();
    private readonly FitFlags _fit = new();

    public SimulateCommand()
        : base(
            "simulate",
            "Run the paper's simulation: four estimators against a known covariance.",
            "factorcov simulate --assets 20,100 --draws 10 --out study",
            "factorcov simulate --assets 100 --draws 10 --no-intercept --latent 0 --rule hard --constant 2") =>
        Accept([_assets, _draws, _days, _seed, _out, _json, .. _fit.All]);

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        StudyOptions defaults = new(), options = new()
        {
            Assets = arguments.GetValue(_assets)?.Values ?? defaults.Assets,
            Draws = arguments.GetValue(_draws) ?? defaults.Draws,
            Days = arguments.GetValue(_days) ?? defaults.Days,
            Seed = arguments.GetValue(_seed) ?? defaults.Seed,
            Fit = _fit.Read(arguments),
        };
        string? folder = arguments.GetValue(_out);
        OutputFile[] files = folder is null
            ? []
            : OutputFolder.Prepare(folder, [TableName, .. StudyFigure.All.Select(figure => figure.FileName)]);
        IReadOnlyList<StudyRow> rows = terminal.Track(
            "Simulating", progress => SimulationStudy.Run(options, progress, cancellation));
        if (files is [OutputFile table, .. OutputFile[] figures])
        {
            table.Write(stream => StudySummary.WriteCsv(rows, stream));
            foreach ((OutputFile file, StudyFigure figure) in figures.Zip(StudyFigure.All))
            {
                file.Write(stream => figure.Write(rows, options, stream));
            }

            terminal.Note($"Wrote {string.Join(", ", files.Select(file => file.Name))}.");
        }

        if (arguments.GetValue(_json))
        {
            terminal.Print(StudySummary.ToJson(rows, options));
        }
        else
        {
            terminal.Print(StudySummary.Table(rows, options));
        }
    }

    private static Sizes? ToSizes(string text)
    {
        int?[] sizes = Array.ConvertAll(text.Split(','), Flag.ToInteger);
        return sizes.Contains(null) ? null : new Sizes([.. sizes.OfType<int>()]);
    }

    private readonly record struct Sizes(IReadOnlyList<int> Values);
}
