using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>The part of a <see cref="RiskSummary"/> that is in the user's own terms.</summary>
internal sealed class NamedSummary
{
    private readonly Holdings _holdings;
    private readonly Exposures _exposures;
    private readonly double[] _totals, _contributions, _byLabel;
    private readonly VolatilitySplit _split;

    public NamedSummary(Holdings holdings, Exposures exposures)
    {
        (_holdings, _exposures, _totals) = (holdings, exposures, holdings.ByExposure(holdings.Weights));
        (_contributions, _byLabel) = (new double[_totals.Length], new double[_totals.Length]);
        _split = holdings.Model.SplitVolatility(exposures, holdings.Weights, _contributions);
        holdings.Model.ComponentRiskByLabel(exposures, holdings.Weights, _byLabel);
    }

    public void AddTo(JsonObject result)
    {
        int[] present = _holdings.ExposuresOf(Enumerable.Range(0, _holdings.Weights.Length));
        int[] labels = [.. present.Where(IsLabel)];
        result["named"] = new JsonObject(present.Select(k => KeyValuePair.Create<string, JsonNode?>(
            _exposures.Names[k], Json.ByName(["exposure", "contribution"], [_totals[k], _contributions[k]]))));
        result["unnamedContribution"] = _split.Unnamed;
        result["contributionsByLabel"] =
            Json.ByName(labels.Select(k => _exposures.Names[k]), labels.Select(k => _byLabel[k]));
    }

    public ShareTable ByExposure(int most)
    {
        ShareTable table = new("Risk by named exposure", "Source", "Exposure", "Contribution", "Share of volatility");
        int[] held = _holdings.ExposuresOf(_holdings.Held);
        double largestLabel = Ranking.Largest(held.Where(IsLabel), _totals);
        foreach (Rank rank in Ranking.Of(held, _contributions, k => _exposures.Names[k], most))
        {
            // Exposures in unlike units have no sum.
            double total = _totals[rank.Items[0]];
            string exposure =
                rank.IsRest ? "" : _holdings.Amount(total, IsLabel(rank.Items[0]) ? largestLabel : Math.Abs(total));
            Add(rank.Name, exposure, rank.Sum(_contributions));
        }

        Add("Unnamed", "", _split.Unnamed);
        return table;

        void Add(string name, string exposure, double part) =>
            table.Add(part, _split.Total, name, exposure, Figure.Beside(part, _split.Total));
    }

    /// <summary>The assets' own contributions, summed: a table for each column of labels.</summary>
    public IEnumerable<ShareTable> ByLabel(int most) => _holdings.HeldLabels().Select(column =>
    {
        ShareTable table = new(
            $"Risk by asset, summed by {column.Key}", "Label", "Net weight", "Contribution", "Share of volatility");
        double largest = Ranking.Largest(column, _totals);
        foreach (Rank rank in Ranking.Of(column, _byLabel, k => _exposures.LabelOf(k)!, most))
        {
            double part = rank.Sum(_byLabel);
            string net = _holdings.Amount(rank.Sum(_totals), largest);
            table.Add(part, _split.Total, rank.Name, net, Figure.Beside(part, _split.Total));
        }

        return table;
    });

    private bool IsLabel(int exposure) => _exposures.LabelOf(exposure) is not null;
}
