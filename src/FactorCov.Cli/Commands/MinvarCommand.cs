namespace FactorCov.Cli;

internal sealed class MinvarCommand : ToolCommand
{
    private readonly ModelFlags _model = new();
    private readonly Option<bool> _longOnly = Flag.Switch("--long-only", "Allow no negative weight.");

    private readonly Option<double?> _maxWeight = Flag.Number(
        "--max-weight", "X", "The largest weight, such as 0.05. It does not limit short positions.");

    private readonly Option<string?> _out = Flag.Text("--out", "FILE", "The CSV file. Default: standard output.");

    public MinvarCommand()
        : base(
            "minvar",
            "Write the weights of least variance that sum to 1, as CSV.",
            "factorcov minvar model.fcov --long-only --max-weight 0.05 --out minvar.csv")
    {
        Add(_model.File);
        Accept([_longOnly, _maxWeight, _out, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        OutputFile? file = OutputFile.CheckOptional(arguments.GetValue(_out), _model.Path(arguments));
        FactorModel model = _model.Load(arguments, terminal);
        double minimum = arguments.GetValue(_longOnly) ? 0 : double.NegativeInfinity;
        double maximum = arguments.GetValue(_maxWeight) ?? double.PositiveInfinity;
        double[] weights = new double[model.Assets.Count];
        string? cash = ChosenWeights.NamesOf(model, AssetStatus.Cash);
        if (cash is not null)
        {
            terminal.Warn($"Not bought, because cash would be the whole portfolio: {cash}.");
        }

        if (ChosenWeights.WarnOfStopped(model, "Not bought", terminal) || cash is not null)
        {
            // A rebalancing leaves halted assets at their holdings, which here are none.
            double[] UnlessCash(double bound) =>
                [.. model.Assets.Select((_, asset) => model.StatusOf(asset) == AssetStatus.Cash ? 0 : bound)];
            RebalanceProblem problem =
                new() { Net = 1, MinimumWeights = UnlessCash(minimum), MaximumWeights = UnlessCash(maximum) };
            terminal.Busy("Optimising", () => model.Rebalance(problem, cancellation)).Weights.CopyTo(weights);
        }
        else if (double.IsFinite(minimum) || double.IsFinite(maximum))
        {
            terminal.Busy("Optimising", () => model.MinimumVariance(minimum, maximum, weights));
        }
        else
        {
            model.MinimumVariance(weights);
        }

        cancellation.ThrowIfCancellationRequested();
        ChosenWeights.Write(model, weights, file, terminal);
    }
}
