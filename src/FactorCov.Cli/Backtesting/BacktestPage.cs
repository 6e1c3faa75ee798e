namespace FactorCov.Cli;

/// <summary>A backtest as one HTML page with no scripts, whose own policy forbids it any request.</summary>
internal sealed class BacktestPage
{
    private const int MonthsInYear = 12, FewestRealised = 11;

    private readonly BacktestSummary _summary;
    private readonly TimeAxis _axis;

    public BacktestPage(BacktestSummary summary, IReadOnlyList<DateTime> dates)
    {
        IReadOnlyList<HeldDay> days = summary.Own.EqualWeight.Portfolios[0];
        (_summary, _axis) = (summary, new TimeAxis(dates, days[0].Day, days[^1].Day));
    }

    /// <summary>Realised risk comes from so many periods on either side: a month in all, if that is enough.</summary>
    private int Reach => (int)Math.Max(FewestRealised, _summary.Options.PeriodsPerYear / MonthsInYear) / 2;

    public string Render(string name, IReadOnlyList<string> warnings)
    {
        string[] tables =
        [
            .. _summary.Tables().Select(part =>
                Html.Card(part.Table.Title, part.Explanation.ReplaceLineEndings(" "), Html.Table(part.Table))),
        ];
        string body = $"""
            {Html.Warnings("Warnings", warnings)}
            {tables[0]}{tables[1]}
            {string.Concat(_summary.Kinds.Select(Card))}
            {string.Concat(tables[2..])}
            """;
        return Html.Page("Backtest", $"{name} · {Subject()} · {_axis.Span}", body, "backtest.css");
    }

    private static string Captioned(TimePlot plot, string title, params (string Style, string Name)[] keys) =>
        $"<figure><figcaption>{title}"
        + string.Concat(keys.Select(key => $""" <span><i class="{key.Style}"></i>{key.Name}</span>"""))
        + $"</figcaption>{plot.Render(title)}</figure>\n";

    private string Subject() => _summary.Options.Fit.ForecastHorizon is int horizon
        ? $"forecast of {Figure.Count(horizon, "period")}"
        : "average of the window";

    private string Card(PortfolioKind kind)
    {
        PortfolioScore score = kind.In(_summary.Own)!;
        int count = score.Portfolios.Count;
        HeldDay[][] days =
        [
            .. from day in score.Portfolios.SelectMany(portfolio => portfolio)
               group day by day.Day into together
               orderby together.Key
               select together.ToArray(),
        ];
        return Html.Card(
            kind.Title,
            $"Bias {Figure.Fixed(score.Bias, 2)}. Value at risk was breached in {Figure.Percent(score.Breaches, 2)} of "
                + $"periods.{(count > 1 ? $" These are {count} portfolios, each with a gross exposure of 1." : "")}",
            Risk(days) + (count > 1 ? SharesInBreach(days) : Returns(score.Portfolios[0])));
    }

    private string Risk(HeldDay[][] days)
    {
        double[] squares = [.. days.Select(all => all.Average(day => day.Return * day.Return))];
        (int Day, double Value)[] predicted =
            [.. days.Select(all => (all[0].Day, Yearly(all.Average(day => day.Volatility * day.Volatility))))];
        (int Day, double Value)[] realised =
        [
            .. days.Select((all, at) => (all[0].Day,
                Yearly(squares[Math.Max(0, at - Reach)..Math.Min(days.Length, at + Reach + 1)].Average()))),
        ];
        TimePlot plot = new TimePlot(_axis, 0, predicted.Concat(realised).Max(point => point.Value))
            .Line("realised", realised)
            .Line("predicted", predicted);
        return Captioned(
            plot,
            "Yearly volatility",
            ("predicted", "predicted"),
            ("realised", $"realised in the {Figure.Count((2 * Reach) + 1, "period")} around"));

        double Yearly(double variance) => Math.Sqrt(variance * _summary.Options.PeriodsPerYear);
    }

    private string Returns(IReadOnlyList<HeldDay> days)
    {
        double Limit(HeldDay day) => _summary.Result.Tail.ValueAtRisk(day.Volatility);
        double lowest = days.Min(day => Math.Min(day.Return, -Limit(day)));
        TimePlot plot = new TimePlot(_axis, lowest, days.Max(day => day.Return))
            .Bars("returns", days.Select(day => (day.Day, day.Return)))
            .Line("predicted", days.Select(day => (day.Day, -Limit(day))));
        plot.Dots(
            from day in days
            where day.IsBreach
            select (day.Day, day.Return, $"lost {plot.Amount(-day.Return)}, value at risk {plot.Amount(Limit(day))}"));
        return Captioned(plot, "Returns", ("predicted", "value at risk"), ("breach", "breach"));
    }

    private string SharesInBreach(HeldDay[][] days)
    {
        (int Day, double Share)[] breached =
        [
            .. from all in days
               where all.Any(day => day.IsBreach)
               select (all[0].Day, all.Average(day => day.IsBreach ? 1.0 : 0)),
        ];
        return Captioned(
            new TimePlot(_axis, 0, breached.Select(day => day.Share).DefaultIfEmpty().Max()).Bars("breach", breached),
            "Share of the portfolios in breach");
    }
}
