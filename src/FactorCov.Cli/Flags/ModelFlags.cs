namespace FactorCov.Cli;

/// <summary>The saved model that a command reads, and what to factor it with.</summary>
internal sealed class ModelFlags
{
    private readonly BackendFlags _backend = new();

    public Argument<string> File { get; } = new("MODEL") { Description = "A file that 'factorcov fit' wrote." };

    public IEnumerable<Option> All => _backend.All;

    public string Path(ParseResult arguments) => arguments.GetRequiredValue(File);

    public FactorModel Load(ParseResult arguments, Terminal terminal)
    {
        FitOptions options = _backend.Read(arguments);
        string path = Path(arguments);
        if (!System.IO.File.Exists(path))
        {
            throw new IOException($"There is no model file '{path}'. Make one with 'factorcov fit'.");
        }

        FactorModel model = terminal.Busy("Loading", () => FactorModel.Load(path, options.Backend, options.Threads));

        // The fit has told of the rest. This one makes every figure from the model suspect, so it is told again.
        terminal.Warn(model.Warnings
            .Where(warning => warning.Kind == FitWarningKind.NotDefinite)
            .Select(warning => Failures.WithFlags(warning.ToString())));
        return model;
    }
}
