using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>The part of the volatility that comes from each currency, and what is left if all are hedged.</summary>
internal sealed class CurrencySummary
{
    private readonly Holdings _holdings;
    private readonly string[] _names;
    private readonly double[] _exposures;
    private readonly double[] _contributions;
    private readonly double _volatility;
    private readonly double _hedged;

    private CurrencySummary(Holdings holdings, int[] labels)
    {
        FactorModel model = holdings.Model;
        double[] sums = holdings.ByExposure(holdings.Weights), marginal = new double[model.Assets.Count];
        double[] hedged = [.. holdings.Weights];
        (_holdings, _names) = (holdings, Array.ConvertAll(labels, label => holdings.Exposures!.LabelOf(label)!));
        _exposures = Array.ConvertAll(labels, label => sums[label]);
        _contributions = new double[labels.Length];
        _volatility = model.Volatility(holdings.Weights);
        model.Multiply(holdings.Weights, marginal);
        foreach ((int k, int asset) in _names.Select(name => model.IndexOf(name)).Index())
        {
            _contributions[k] = _volatility > 0 ? _exposures[k] * marginal[asset] / _volatility : 0;
            hedged[asset] -= _exposures[k];
        }

        _hedged = model.Volatility(hedged);
    }

    /// <summary>Null unless a column of the exposures has currencies for labels, and those are assets.</summary>
    public static CurrencySummary? Of(Holdings holdings) => holdings.HeldLabels()
        .Select(column => column.Where(label => IsCurrency(holdings, label)).ToArray())
        .FirstOrDefault(labels => labels.Length > 0) is int[] currencies ? new(holdings, currencies) : null;

    /// <summary>The name of the exposure to a currency, such as currency=EUR, or null if this asset is none.</summary>
    public static string? ExposureTo(string asset, Holdings holdings) => holdings.Exposures?.Names
        .Where((_, label) => holdings.Exposures.LabelOf(label) == asset && IsCurrency(holdings, label))
        .FirstOrDefault();

    public TextTable Table()
    {
        TextTable table = new("Risk from currencies", "Currency", "Net exposure", "Contribution", "Share");
        double largest = _exposures.Max(Math.Abs);
        foreach (int k in Enumerable.Range(0, _names.Length).OrderByDescending(k => Math.Abs(_contributions[k])))
        {
            table.Add(
                _names[k],
                _holdings.Amount(_exposures[k], largest),
                Figure.Beside(_contributions[k], _volatility),
                Figure.Percent(_volatility > 0 ? _contributions[k] / _volatility : 0));
        }

        return table.Add("Volatility if hedged", "", Figure.Beside(_hedged, _volatility), "");
    }

    public JsonObject ToJson() => new()
    {
        ["exposures"] = Json.ByName(_names, _exposures),
        ["contributions"] = Json.ByName(_names, _contributions),
        ["hedgedVolatility"] = _hedged,
    };

    // A currency is an asset that bears its own name as its label.
    private static bool IsCurrency(Holdings holdings, int label) => holdings.Exposures is { } exposures
        && exposures.LabelOf(label) is { Length: 3 } code && holdings.Model.IndexOf(code) >= 0
        && exposures.ValueOf(code, label) == 1
        && (exposures.ColumnOf(label).Contains("curr", StringComparison.OrdinalIgnoreCase)
            || exposures.ColumnOf(label).Equals("ccy", StringComparison.OrdinalIgnoreCase));
}
