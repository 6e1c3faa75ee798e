using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class SurCommand : ToolCommand
{
    private readonly Argument<string> _file =
        new("FILE") { Description = "A table with a row for each equation and time." };

    private readonly Option<string?> _equation = Column("--equation", "The column that names each row's equation.");
    private readonly Option<string?> _time = Column("--time", "The column of years, whole numbers or dates.");
    private readonly Option<string?> _response = Column("--response", "The column to explain.");

    private readonly Option<string?> _regressors = Flag.Text(
        "--regressors", "COL,COL", "The regressors. An equation lacks those that are empty for it.", required: true);

    private readonly Option<bool> _iterate = Flag.Switch("--iterate", "Estimate again and again, to convergence.");

    private readonly Option<int?> _maxIterations = Flag.Integer(
        "--max-iterations", "N", "The most iterations. Default: 1, or 200 with --iterate.");

    private readonly Option<double?> _tolerance = Flag.Number(
        "--tolerance", "X", "The move, in least-squares standard errors, that ends iteration. Default: 1e-8.");

    private readonly Option<SurSolver?> _solver = Flag.Choice<SurSolver>(
        "--solver", "auto (the default) is dense up to 4,000 coefficients.");

    private readonly Option<string[]> _errorsFor = new("--errors-for")
    {
        HelpName = "NAME,NAME",
        Description = "The equations that get standard errors. Default: all if the solver is dense, else none.",
    };

    private readonly Option<string?> _out = Flag.Text("--out", "FILE", "Write the residual covariance here, as CSV.");
    private readonly Option<bool> _json = Flag.Json();
    private readonly FormatFlags _format = new();
    private readonly FitFlags _fit = new();

    public SurCommand()
        : base(
            "sur",
            "Fit seemingly unrelated regressions, even with more equations than times.",
            "factorcov sur firms.csv --equation firm --time year --response invest --regressors value,capital")
    {
        Add(_file);
        Accept([_equation, _time, _response, _regressors, _iterate, _maxIterations, _tolerance, _solver, _errorsFor]);
        Accept([_out, _json, .. _format.All, .. _fit.All]);

        // These stay known, so that the library can say why they do not apply.
        _fit.Latent.Hidden = _fit.Basis.Hidden = _fit.HalfLife.Hidden = _fit.MinimumHistory.Hidden = true;
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        SurOptions options = ReadOptions(arguments);
        string path = arguments.GetRequiredValue(_file);
        OutputFile? file = arguments.GetValue(_out) is string name ? OutputFile.Check(name, path) : null;
        List<string> warnings = [];
        IReadOnlyList<SurEquation> equations = RegressionFile.Read(
            path,
            arguments.GetRequiredValue(_equation)!,
            arguments.GetRequiredValue(_time)!,
            arguments.GetRequiredValue(_response)!,
            Split(arguments.GetRequiredValue(_regressors)!),
            _format.Read(arguments),
            warnings.Add);

        // An equation's own name may hold a comma.
        if (arguments.GetValue(_errorsFor) is [_, ..] lists)
        {
            IEnumerable<string> names =
                lists.SelectMany(list => equations.Any(equation => equation.Name == list) ? [list] : Split(list));
            options = options with { StandardErrorsFor = [.. names] };
        }

        SurResult result = terminal.Busy("Fitting", () => Sur.Fit(equations, options, cancellation));
        warnings.AddRange(SurSummary.Warnings(result));
        terminal.Warn(warnings);
        file?.Write(stream => SurSummary.WriteCovariance(result.ResidualModel, stream));
        if (arguments.GetValue(_json))
        {
            terminal.Print(SurSummary.ToJson(result, warnings));
            return;
        }

        foreach (TextTable table in SurSummary.Tables(result, file?.Name))
        {
            terminal.Print(table);
        }
    }

    private static Option<string?> Column(string name, string description) =>
        Flag.Text(name, "COL", description, required: true);

    private static string[] Split(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    private SurOptions ReadOptions(ParseResult arguments)
    {
        if (arguments.GetValue(_fit.Basis) is not null || arguments.GetValue(_fit.MinimumHistory) is not null)
        {
            throw new ArgumentException("--latent-basis and --min-history do not apply to sur. Leave them out.");
        }

        SurOptions options = new()
        {
            Fit = _fit.Read(arguments),
            MaxIterations = arguments.GetValue(_maxIterations) ?? (arguments.GetValue(_iterate) ? 200 : 1),
            Solver = arguments.GetValue(_solver) ?? SurSolver.Auto,
        };
        return arguments.GetValue(_tolerance) is not double tolerance ? options
            : options.MaxIterations > 1 ? options with { Tolerance = tolerance }
            : throw new ArgumentException("--tolerance ends an iteration. Add --iterate.");
    }
}
