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
        (bool longOnly, double? maxWeight) = (arguments.GetValue(_longOnly), arguments.GetValue(_maxWeight));
        double[] weights = new double[model.Assets.Count];
        if (longOnly || maxWeight is not null)
        {
            terminal.Busy("Optimising", () => model.MinimumVariance(
                longOnly ? 0 : double.NegativeInfinity, maxWeight ?? double.PositiveInfinity, weights));
        }
        else
        {
            model.MinimumVariance(weights);
        }

        cancellation.ThrowIfCancellationRequested();
        CsvWriter.Write(file, terminal, csv =>
        {
            csv.WriteHeader("asset", "weight");
            foreach ((string asset, double weight) in model.Assets.Zip(weights))
            {
                csv.WriteRow(asset, weight);
            }
        });
    }
}
