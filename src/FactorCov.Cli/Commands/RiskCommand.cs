namespace FactorCov.Cli;

internal sealed class RiskCommand : ToolCommand
{
    private const int RowsShown = 10;

    private readonly ModelFlags _model = new();
    private readonly RiskFlags _risk = new(weightsAreRequired: true);
    private readonly Option<bool> _json = Flag.Json();

    public RiskCommand()
        : base(
            "risk",
            "Measure a portfolio's risk, and split it by your own exposures, by factor and by asset.",
            "factorcov risk model.fcov --weights weights.csv --exposures exposures.csv",
            "factorcov risk model.fcov --weights weights.csv --benchmark benchmark.csv --horizon 10 --student-t 5")
    {
        Add(_model.File);
        Accept([.. _risk.All, _json, .. _model.All]);
    }

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        RiskSummary risk = _risk.Read(arguments, _model.Load(arguments, terminal), terminal).Risk!;
        if (arguments.GetValue(_json))
        {
            terminal.Print(risk.ToJson());
            return;
        }

        terminal.Print(risk.Totals());
        if (risk.Currencies is CurrencySummary currencies)
        {
            terminal.Print(currencies.Table());
        }

        ShareTable?[] sources =
        [
            risk.Named?.ByExposure(RowsShown),
            risk.ByFactor(),
            risk.ByLatentFactor(),
            risk.ByAsset(RowsShown),
            .. risk.Named?.ByLabel(RowsShown) ?? [],
        ];
        foreach (ShareTable source in sources.OfType<ShareTable>())
        {
            terminal.Print(source.Table);
        }
    }
}
