namespace FactorCov.Cli;

internal sealed class DemoCommand() : ToolCommand(
    "demo", "Judge both estimators on simulated markets. It needs no files.", "factorcov demo")
{
    private const int Assets = 1000, Days = 500, DaysPerYear = 252, Month = 21;
    private const double PatienceSeconds = 0.4;

    public override void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        terminal.Print(Invariant($"""
            1. What was the risk? The average model describes a window. Here are {Assets:N0} simulated
            stocks over {Days} days, with three factors, hidden sectors and a known covariance.
            """));
        SimulatedMarket market = SimulatedMarket.Sectors(Assets, Days);
        FitOptions options = new() { Threads = Environment.ProcessorCount };
        terminal.Status("Fitting and measuring...");
        Costs costs = Costs.Measure(market.Returns, market.Factors, options, PatienceSeconds, cancellation);
        terminal.Warn(WarningLines.OfFit(costs.Model));
        terminal.Print(FitSummary.Table(costs.Model));

        KnownTruth truth = new(market);
        terminal.Print(Accuracy(costs.Model, market, truth));
        cancellation.ThrowIfCancellationRequested();
        terminal.Print(costs.ToTable(options.Threads));
        terminal.Print("""
            2. What will it be? The forecast follows risk as it changes. Here a simulated market
            crashes. Each estimator is refitted daily, and predicts the next day for equal weights.
            """);
        terminal.Print(Crash(options, cancellation));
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
        return new TextTable("Error against the true covariance", "Measure", "Average model", "Sample covariance")
            .Add("Relative error (Sigma-norm)", Figure.Number(ours.SigmaNorm), Figure.Number(sample.SigmaNorm))
            .Add("Worst entry (max norm)", Figure.Number(ours.MaxNorm), Figure.Number(sample.MaxNorm))
            .Add("Has an inverse", model.IsInvertible ? "yes" : "no", "no: too few days");
    }

    private static TextTable Crash(FitOptions options, CancellationToken cancellation)
    {
        const int Stocks = 80, Window = 252, History = 1260, CrashDay = History * 2 / 3;
        string[] months = ["Month before", "The crash", "Month after", "Second month after"];
        SimulatedMarket market = SimulatedMarket.Stocks(Stocks, History);
        Panel returns = market.Returns.Slice(CrashDay - Month - Window, Window + (months.Length * Month));
        HeldDay[] forecast = Hold(options with { ForecastHorizon = 1 }), average = Hold(options);

        TextTable table = new("Yearly volatility through a crash", "Days", "Realised", "Forecast", "Average model");
        foreach ((int month, string name) in months.Index())
        {
            Range days = (month * Month)..((month + 1) * Month);
            table.Add(
                name,
                Yearly(forecast[days].Select(day => day.Return)),
                Yearly(forecast[days].Select(day => day.Volatility)),
                Yearly(average[days].Select(day => day.Volatility)));
        }

        return table.Add("Losses beyond the 99% value at risk", "", Breaches(forecast), Breaches(average));

        HeldDay[] Hold(FitOptions fit)
        {
            BacktestOptions daily = new() { Fit = fit, Window = Window, Step = 1, Rivals = false };
            return [.. Backtest.Run(returns, null, daily, null, cancellation).Estimators[0].EqualWeight.Portfolios[0]];
        }
    }

    private static string Breaches(HeldDay[] days) => Invariant($"{days.Count(day => day.IsBreach)} of {days.Length}");

    private static string Yearly(IEnumerable<double> days) =>
        Figure.Percent(Math.Sqrt(days.Average(day => day * day) * DaysPerYear), 0);
}
