using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>A portfolio, and the terms in which to tell its risk: what <c>risk</c> and <c>report</c> share.</summary>
internal sealed class RiskFlags(bool weightsAreRequired)
{
    private readonly Option<string?> _weights = Flag.Text(
        "--weights",
        "FILE",
        "Rows of asset,weight, or - for standard input. An absent asset has 0.",
        weightsAreRequired);

    private readonly Option<string?> _benchmark = Flag.Text(
        "--benchmark", "FILE", "The weights to measure tracking error and beta against.");

    private readonly Option<string?> _orders = Flag.Text(
        "--orders", "FILE", "Working orders, as rows of asset,amount. Adds the worst that their fills can do.");

    private readonly Option<double?> _horizon = Flag.Number(
        "--horizon", "PERIODS", "The horizon of losses. Default: 1.");

    private readonly ExposureFlags _exposures = new("to split the risk by");
    private readonly SoFarFlags _soFar = new();
    private readonly TailFlags _tail = new();
    private readonly FormatFlags _format = new();

    public IEnumerable<Option> All =>
        [_weights, _benchmark, _orders, .. _soFar.All, .. _exposures.All, .. _tail.All, _horizon, .. _format.All];

    public string?[] Paths(ParseResult arguments) =>
    [
        .. new[] { _weights, _benchmark, _orders }.Select(arguments.GetValue), _soFar.Path(arguments),
        _exposures.Path(arguments),
    ];

    /// <summary>Reads the files, and warns of what is held. There is no risk to tell without weights.</summary>
    public (RiskSummary? Risk, Exposures? Exposures) Read(ParseResult arguments, FactorModel model, Terminal terminal)
    {
        StandardInput.RequireOneReader(Paths(arguments));
        LossTail tail = _tail.Read(arguments, model.Tail, arguments.GetValue(_horizon) ?? 1);
        FileFormat format = _format.Read(arguments);
        if (arguments.GetValue(_weights) is not string path)
        {
            Option[] aboutWeights = [_benchmark, _orders, _horizon, .. _soFar.All, .. _tail.All];
            return Flag.FirstGiven(arguments, aboutWeights) is Option idle
                ? throw new ArgumentException($"{idle.Name} needs --weights.")
                : (null, _exposures.Read(arguments, format, model.Assets, terminal));
        }

        DaySoFar? day = _soFar.Read(arguments, format, model, terminal);
        model = day is DaySoFar soFar ? model.ScaleTo(soFar) : model;
        double[] weights = Weights.Read(path, format, model, terminal);
        double[]? benchmark =
            arguments.GetValue(_benchmark) is string other ? Weights.Read(other, format, model, terminal) : null;
        Holdings holdings = new(model, weights, _exposures.Read(arguments, format, model.Assets, terminal));
        holdings.Warn(terminal);
        if (holdings.HeldLabels().Select(column => $"'{column.Key}'").ToArray() is [_, _, ..] columns)
        {
            terminal.Note($"{string.Join(" and ", columns)} overlap, so their named rows share what both explain. "
                + "To see one alone, give --exposure-columns.");
        }

        Book? book = arguments.GetValue(_orders) is string file ? Orders.Read(file, format, holdings, terminal) : null;
        return (new RiskSummary(holdings, tail, benchmark, book) { Day = day }, holdings.Exposures);
    }
}
