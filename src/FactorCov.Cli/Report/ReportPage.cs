namespace FactorCov.Cli;

/// <summary>One HTML page with no scripts, whose own policy forbids it any request.</summary>
internal static class ReportPage
{
    public static string Render(string name, FactorModel model, Exposures? exposures, RiskSummary? risk)
    {
        TextTable summary = model.Diagnostics.Observations == 0 ? PartsSummary.Table(model) : FitSummary.Table(model);
        string asOf = Figure.Date(model.Diagnostics.LastDate) is string date ? $" · as of {date}" : "";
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
            <header><h1>Risk report</h1><p>{Html.Text(name)}{asOf} · FactorCov</p></header>
            {(risk is null ? "" : $"{PortfolioCards.Render(risk)}<h1>The model</h1>")}
            <div class="row">
            {Html.Card(summary.Title, "", Html.Table(summary))}{FactorCard.Render(model, exposures)}
            </div>
            {Html.Warnings("Warnings about the model", WarningLines.Of(model.Warnings))}
            {ResidualCards.Render(model)}
            </body>
            </html>

            """;
    }

    private static string Styles()
    {
        using StreamReader reader = new(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
