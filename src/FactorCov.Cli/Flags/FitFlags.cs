namespace FactorCov.Cli;

/// <summary>The average model's options, shared by every command that fits.</summary>
internal sealed class FitFlags
{
    private const int MebibyteShift = 20;

    private readonly BackendFlags _backend = new();

    public Option<Chosen<int>?> Latent { get; } = Flag.Parsed(
        "--latent", "auto|N", "The number of latent factors. Default: auto.", "auto or a whole number",
        text => Choose(text, "auto", Flag.ToInteger));

    public Option<LatentBasis?> Basis { get; } = Flag.Choice<LatentBasis>(
        "--latent-basis", "The matrix that latent factors come from. Default: correlation.");

    public Option<bool> NoIntercept { get; } = Flag.Switch("--no-intercept", "Regress without an intercept.");

    public Option<double?> HalfLife { get; } = Flag.Number(
        "--half-life", "DAYS", "The age at which a day counts half. Default: equal weights.");

    public Option<ThresholdRule?> Rule { get; } = Flag.Choice<ThresholdRule>(
        "--rule", "The threshold rule. Default: adaptive-lasso.");

    public Option<ThresholdScale?> Scale { get; } = Flag.Choice<ThresholdScale>(
        "--scale", "The scale of the cut. Default: adaptive.");

    public Option<Chosen<double>?> Constant { get; } = Flag.Parsed(
        "--constant", "C|cv", "C in omega = C sqrt(ln p / T), or cv to cross-validate. Default: 1.25.",
        "cv or a number such as 1.25", text => Choose(text, "cv", Flag.ToNumber));

    public Option<double?> Omega { get; } = Flag.Number("--omega", "X", "Omega itself, in place of --constant.");

    public Option<RepairMethod?> Repair { get; } = Flag.Choice<RepairMethod>(
        "--repair", "How to hold the eigenvalue floor. Default: shrink.");

    public Option<double?> Floor { get; } = Flag.Number(
        "--floor", "X", "The least eigenvalue of the residual correlations. Default: 0.02.");

    public Option<int?> MinimumHistory { get; } = Flag.Integer(
        "--min-history", "DAYS", "The fewest returns that keep an asset with gaps. Default: 60, or half the days.");

    public Option<int?> MemoryBudget { get; } = Flag.Parsed<int>(
        "--memory-budget", "MIB", "MiB for the Cholesky factor, past which solves are iterative. Default: 1024.",
        "a whole number of MiB", text => Flag.ToInteger(text) is >= 0 and int size ? size : null);

    /// <summary>Those that a forecast has no use for.</summary>
    public IEnumerable<Option> OfTheAverage => [Latent, Basis, HalfLife, Rule, Scale, Constant, Omega, Repair];

    public IEnumerable<Option> All =>
        [.. OfTheAverage, NoIntercept, Floor, MinimumHistory, MemoryBudget, .. _backend.All];

    public FitOptions Read(ParseResult arguments)
    {
        Chosen<double>? constant = arguments.GetValue(Constant);
        if (constant is not null && arguments.GetValue(Omega) is not null)
        {
            throw new ArgumentException("--omega and --constant both set the cut. Give one of them.");
        }

        FitOptions defaults = _backend.Read(arguments);
        return defaults with
        {
            LatentFactors = arguments.GetValue(Latent)?.Value,
            LatentBasis = arguments.GetValue(Basis) ?? defaults.LatentBasis,
            Intercept = !arguments.GetValue(NoIntercept),
            HalfLife = arguments.GetValue(HalfLife),
            Rule = arguments.GetValue(Rule) ?? defaults.Rule,
            Scale = arguments.GetValue(Scale) ?? defaults.Scale,
            Constant = constant?.Value ?? defaults.Constant,
            CrossValidate = constant is { Value: null },
            Omega = arguments.GetValue(Omega),
            Repair = arguments.GetValue(Repair) ?? defaults.Repair,
            EigenvalueFloor = arguments.GetValue(Floor) ?? defaults.EigenvalueFloor,
            MinimumHistory = arguments.GetValue(MinimumHistory),
            MemoryBudget = ((long?)arguments.GetValue(MemoryBudget) << MebibyteShift) ?? defaults.MemoryBudget,
        };
    }

    private static Chosen<T>? Choose<T>(string text, string automatic, Func<string, T?> parse)
        where T : struct => text.Equals(automatic, StringComparison.OrdinalIgnoreCase) ? new Chosen<T>(null)
        : parse(text) is T value ? new Chosen<T>(value)
        : null;

    /// <summary>The user's own value, or null where they asked the fit to choose.</summary>
    internal readonly record struct Chosen<T>(T? Value)
        where T : struct;
}
