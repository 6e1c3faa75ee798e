using FactorCov.Data;

namespace FactorCov.Cli;

internal sealed class StressCommand : ToolCommand
{
    private const int RowsShown = 10;

    private readonly ModelFlags _model = new();

    private readonly Option<string?> _weights = Flag.Text(
        "--weights", "FILE", "Rows of asset,weight, or - for standard input. An absent asset has 0.", required: true);

    private readonly ShockFlags _shocks = new();
    private readonly ExposureFlags _exposures = new("to shock and to sum the profit by");
    private readonly Option<bool> _json = Flag.Json();
    private readonly DataFlags _data = new();

    public StressCommand()
        : base(
            "stress",
            "Find a portfolio's profit under shocks, or in a replay of past dates.",
            "factorcov stress model.fcov --weights weights.csv --shock Market=-10% --shock A0007=-30%",
            "factorcov stress model.fcov --weights weights.csv --exposures exposures.csv --shock sector=Energy=-15%",
            "factorcov stress model.fcov --weights weights.csv --prices prices.csv --from 2022-03-01 --to 2022-03-18")
    {
        Add(_model.File);
        Accept([_weights, .. _shocks.All, .. _exposures.All, _json, .. _data.All, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        string weightsPath = arguments.GetRequiredValue(_weights)!;
        StandardInput.RequireOneReader([weightsPath, _exposures.Path(arguments), .. _data.Paths(arguments)]);
        IEnumerable<Option> ofThePast =
            _data.All.ExceptBy(new FormatFlags().All.Select(flag => flag.Name), flag => flag.Name);
        bool replays = Flag.FirstGiven(arguments, ofThePast) is not null;
        if (!replays && !_shocks.AreGiven(arguments))
        {
            throw new ArgumentException("Give --shock, or dates to replay: --prices or --returns, --from and --to.");
        }

        FactorModel model = _model.Load(arguments, terminal);
        FileFormat format = _data.Format(arguments);
        double[] weights = Weights.Read(weightsPath, format, model, terminal);
        Holdings holdings = new(model, weights, _exposures.Read(arguments, format, model.Assets, terminal));
        Shock[] shocks = _shocks.Read(arguments, model, holdings.Exposures, terminal);
        holdings.Warn(terminal);
        StressSummary summary = new(holdings);
        foreach (StressKind kind in _shocks.Kinds(arguments))
        {
            summary.Add(ShockFlags.For(kind, shocks, holdings, terminal), kind);
        }

        if (replays)
        {
            terminal.Warn(summary.Add(_data.Load(arguments, terminal, cancellation)));
        }

        if (arguments.GetValue(_json))
        {
            terminal.Print(summary.ToJson());
            return;
        }

        foreach (TextTable table in summary.Tables(RowsShown))
        {
            terminal.Print(table);
        }
    }
}
