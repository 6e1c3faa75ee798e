namespace FactorCov.Cli;

/// <summary>The report's opening: the portfolio's risk, where it comes from, and what casts doubt on it.</summary>
internal static class PortfolioCards
{
    private const int RowsShown = 12;

    public static string Render(RiskSummary risk)
    {
        string headlines = string.Concat(risk.Headlines().Select(line =>
            $"<div><h2>{Html.Text(line.Name)}</h2><b>{Html.Text(line.Value)}</b>"
            + $"<p>{Html.Text(line.Remark)}</p></div>\n"));
        string[] warnings = [.. risk.Holdings.Warnings];
        string pointer = warnings.Length == 0 ? "" : $" See {Figure.Count(warnings.Length, "warning")} below.";
        return $"""
            <div class="headlines">{headlines}</div>
            <p>Figures are in the unit of the weights.{pointer}</p>
            <h1>Where it comes from</h1>
            <div class="row">{string.Concat(Sources(risk))}</div>
            {Html.Warnings("Warnings about what is held", warnings)}
            """;
    }

    private static IEnumerable<string> Sources(RiskSummary risk)
    {
        if (risk.Currencies?.Table() is TextTable currencies)
        {
            yield return Html.Card(
                currencies.Title, "What is held in each currency, net of its hedge.", Html.Table(currencies));
        }

        if (risk.Named is NamedSummary named)
        {
            yield return Card(named.ByExposure(RowsShown), "What each net exposure adds. Picks within it are unnamed.");
        }

        foreach (ShareTable labels in risk.Named?.ByLabel(RowsShown) ?? [])
        {
            yield return Card(labels, "All the risk of the assets under each label, named or not.");
        }

        yield return Card(risk.ByAsset(RowsShown), "Contributions sum to the volatility. A negative one is a hedge.");
        yield return Card(risk.ByFactor(), "An exposure is the sum of weights times loadings.");
        if (risk.ByLatentFactor() is ShareTable latent)
        {
            yield return Card(latent, "Found in the returns: what rises with each, against what falls.");
        }
    }

    private static string Card(ShareTable table, string explanation) =>
        Html.Card(table.Table.Title, explanation, Html.Table(table));
}
