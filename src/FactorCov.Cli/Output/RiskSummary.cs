using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>A portfolio's risk and where it comes from, for the terminal, for JSON and for the report.</summary>
internal sealed class RiskSummary
{
    private readonly FactorModel _model;
    private readonly double[] _weights, _exposures, _byFactor, _byAsset;
    private readonly double _variance, _volatility;
    private readonly VarianceSplit _split;

    public RiskSummary(FactorModel model, double[] weights)
    {
        (_model, _weights) = (model, weights);
        (_exposures, _byFactor) = (new double[model.Factors.Count], new double[model.Factors.Count]);
        _byAsset = new double[weights.Length];
        _variance = model.Variance(weights);
        _volatility = model.ComponentRisk(weights, _byAsset);
        _split = model.SplitVariance(weights, _byFactor);
        model.FactorExposures(weights, _exposures);
    }

    public JsonObject ToJson(LossTail tail) => new()
    {
        ["variance"] = _variance,
        ["volatility"] = _volatility,
        ["valueAtRisk"] = tail.ValueAtRisk(_volatility),
        ["expectedShortfall"] = tail.ExpectedShortfall(_volatility),
        ["observedVariance"] = _split.Observed,
        ["latentVariance"] = _split.Latent,
        ["residualVariance"] = _split.Residual,
        ["factorVariances"] = Json.ByName(_model.Factors, _byFactor),
        ["exposures"] = Json.ByName(_model.Factors, _exposures),
        ["contributions"] = Json.ByName(_model.Assets, _byAsset),
    };

    public TextTable Totals(LossTail tail, string tailName) => new TextTable("Portfolio, in the unit of the weights")
        .Add("Assets held", $"{Figure.Count(_weights.Count(weight => weight != 0))} of {Figure.Count(_weights.Length)}")
        .Add("Net and gross weight", $"{Figure.Number(_weights.Sum())} and {Figure.Number(_weights.Sum(Math.Abs))}")
        .Add("Volatility", $"{Figure.Number(_volatility)} per period")
        .Add("Value at risk", $"{Figure.Number(tail.ValueAtRisk(_volatility))} ({tailName})")
        .Add("Expected shortfall", Figure.Number(tail.ExpectedShortfall(_volatility)));

    public ShareTable ByFactor()
    {
        ShareTable table = new("Risk by factor", "Source", "Exposure", "Share of variance");
        for (int factor = 0; factor < _model.ObservedFactors; factor++)
        {
            table.Add(_byFactor[factor], _variance, _model.Factors[factor], Figure.Number(_exposures[factor]));
        }

        if (_model.LatentFactors > 0)
        {
            table.Add(_split.Latent, _variance, Figure.Count(_model.LatentFactors, "latent factor"), "");
        }

        table.Add(_split.Residual, _variance, "Residual", "");
        return table;
    }

    /// <summary>The largest contributions of either sign, and then the rest as one row.</summary>
    public ShareTable ByAsset(int most)
    {
        ShareTable table = new("Risk by asset", "Asset", "Weight", "Contribution", "Share of volatility");
        int[] held =
        [
            .. Enumerable.Range(0, _weights.Length)
                .Where(asset => _weights[asset] != 0)
                .OrderByDescending(asset => Math.Abs(_byAsset[asset])),
        ];
        foreach (int asset in held.Take(most))
        {
            Add(_model.Assets[asset], [asset]);
        }

        if (held.Length > most)
        {
            Add(Figure.Count(held.Length - most, "other"), held[most..]);
            table.HideLastBar();
        }

        return table;

        void Add(string name, int[] assets)
        {
            double weight = assets.Sum(asset => _weights[asset]), part = assets.Sum(asset => _byAsset[asset]);
            table.Add(part, _volatility, name, Figure.Number(weight), Figure.Number(part));
        }
    }
}
