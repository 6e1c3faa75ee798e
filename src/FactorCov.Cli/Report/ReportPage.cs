namespace FactorCov.Cli;

/// <summary>One HTML page with no scripts, whose own policy forbids it any request.</summary>
internal static class ReportPage
{
    private const int AssetsShown = 12;

    public static string Render(string name, FactorModel model, RiskSummary? risk)
    {
        TextTable summary = FitSummary.Table(model);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Html.Text(name)}: FactorCov risk report</title>
            <style>{Styles()}</style>
            </head>
            <body>
            <header><h1>Risk report</h1><p>{Html.Text(name)} · FactorCov</p></header>
            {Warnings(model)}
            <div class="row">{Html.Card(summary.Title, "", Html.Table(summary))}{FactorCard.Render(model)}</div>
            {(risk is null ? "" : Portfolio(risk))}
            {ResidualCards.Render(model)}
            </body>
            </html>

            """;
    }

    private static string Warnings(FactorModel model)
    {
        IEnumerable<string> sentences = WarningLines.Of(model.Warnings);
        string items = string.Concat(sentences.Select(warning => $"<li>{Html.Text(warning)}</li>\n"));
        return items.Length == 0 ? "" : Html.Card("Warnings of the fit", "", $"""<ul class="warnings">{items}</ul>""");
    }

    private static string Portfolio(RiskSummary risk)
    {
        TextTable totals = risk.Totals(LossTail.Normal(level: 0.99, horizon: 1), "99%, 1 period, normal");
        ShareTable byFactor = risk.ByFactor(), byAsset = risk.ByAsset(AssetsShown);
        string factors = $"{Html.Table(totals)}<h2>{byFactor.Table.Title}</h2>{Html.Table(byFactor)}";
        const string Contributions = "Contributions sum to the volatility. A negative one is a hedge.";
        return $"""
            <div class="row">
            {Html.Card(totals.Title, "", factors)}{Html.Card(byAsset.Table.Title, Contributions, Html.Table(byAsset))}
            </div>
            """;
    }

    private static string Styles()
    {
        using StreamReader reader = new(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
