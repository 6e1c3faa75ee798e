namespace FactorCov.Cli;

/// <summary>The risk report: the portfolio first, if there is one, and then the model.</summary>
internal static class ReportPage
{
    public static string Render(string name, FactorModel model, Exposures? exposures, RiskSummary? risk)
    {
        TextTable summary = model.Diagnostics.Observations == 0 ? PartsSummary.Table(model) : FitSummary.Table(model);
        string asOf = Figure.Date(model.Diagnostics.LastDate) is string date ? $" · as of {date}" : "";
        return Html.Page("Risk report", name + asOf, $"""
            {(risk is null ? "" : $"{PortfolioCards.Render(risk)}<h1>The model</h1>")}
            <div class="row">
            {Html.Card(summary.Title, "", Html.Table(summary))}{FactorCard.Render(model, exposures)}
            </div>
            {Html.Warnings("Warnings about the model", WarningLines.Of(model.Warnings))}
            {ResidualCards.Render(model)}
            """);
    }
}
