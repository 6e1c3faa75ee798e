namespace FactorCov.Cli;

internal sealed class DemoCommand() : ToolCommand(
    "demo", "Forecast a simulated market and compare the result with the truth. It needs no files.", "factorcov demo")
{
    private const int Assets = 1000, Days = 500, DaysPerYear = 252, Horizon = 21;
    private const double PatienceSeconds = 0.4;

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Print(Invariant($"""
            FactorCov demo: {Assets:N0} simulated stocks over {Days} days, with three factors and
            hidden sectors. Their true covariance is known, so estimates can be checked.
            """));
        SimulatedMarket market = SimulatedMarket.Sectors(Assets, Days);
        FitOptions options = new() { ForecastHorizon = Horizon, Threads = Environment.ProcessorCount };
        terminal.Status("Fitting and measuring...");
        Costs costs = Costs.Measure(market.Returns, market.Factors, options, PatienceSeconds, cancellation);
        terminal.Warn(WarningLines.OfFit(costs.Model));
        terminal.Print(FitSummary.Table(costs.Model));

        KnownTruth truth = new(market);
        terminal.Print(Accuracy(costs.Model, market, truth));
        cancellation.ThrowIfCancellationRequested();
        terminal.Print(Portfolios(costs.Model, truth));
        terminal.Print(costs.ToTable(options.Threads));
        terminal.Print("""
            Next, with your own files:
              factorcov fit --prices prices.csv --forecast 21 --out model.fcov
              factorcov report model.fcov --weights weights.csv --out report.html
            """);
    }

    private static TextTable Accuracy(FactorModel model, SimulatedMarket market, KnownTruth truth)
    {
        var ours = truth.Error(model.CopyCovarianceTo);
        var sample = truth.Error(market.CopySampleCovarianceTo);
        return new TextTable("Error against the true covariance", "Measure", "FactorCov", "Sample covariance")
            .Add("Relative error (Sigma-norm)", Figure.Number(ours.SigmaNorm), Figure.Number(sample.SigmaNorm))
            .Add("Worst entry (max norm)", Figure.Number(ours.MaxNorm), Figure.Number(sample.MaxNorm))
            .Add("Has an inverse", model.IsInvertible ? "yes" : "no", "no: too few days");
    }

    private static TextTable Portfolios(FactorModel model, KnownTruth truth)
    {
        TextTable table = new("Yearly volatility of portfolios", "Portfolio", "Predicted", "True");
        double[] weights = [.. Enumerable.Repeat(1.0 / Assets, Assets)];
        Add("Equal weights");
        weights = [.. Enumerable.Range(0, Assets).Select(asset => (asset < Assets / 2 ? 2.0 : -2.0) / Assets)];
        Add("Half long, half short");
        model.MinimumVariance(0, double.PositiveInfinity, weights);
        Add("Minimum variance, long only");
        model.MinimumVariance(weights);
        Add("Minimum variance");
        return table;

        void Add(string name) => table.Add(name, Yearly(model.Volatility(weights)), Yearly(truth.Volatility(weights)));
    }

    private static string Yearly(double volatility) => Figure.Percent(volatility * Math.Sqrt(DaysPerYear), 2);
}
