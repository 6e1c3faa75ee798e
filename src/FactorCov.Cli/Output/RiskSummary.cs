using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>A portfolio's risk and where it comes from, for the terminal, for JSON and for the report.</summary>
internal sealed class RiskSummary
{
    private const int ObservedShown = 12, LatentShown = 4;

    private readonly FactorModel _model;
    private readonly LossTail _tail;
    private readonly double[] _weights, _exposures, _byFactor, _byAsset;
    private readonly double _variance, _volatility;
    private readonly double? _trackingError, _beta, _worstVolatility;
    private readonly int _orders;
    private readonly VarianceSplit _split;

    public RiskSummary(Holdings holdings, LossTail tail, double[]? benchmark, Book? withOrders)
    {
        (Holdings, _model, _weights, _tail) = (holdings, holdings.Model, holdings.Weights, tail);
        (_exposures, _byFactor) = (new double[_model.Factors.Count], new double[_model.Factors.Count]);
        _byAsset = new double[_weights.Length];
        _variance = _model.Variance(_weights);
        _volatility = _model.ComponentRisk(_weights, _byAsset);
        _split = _model.SplitVariance(_weights, _byFactor);
        _model.FactorExposures(_weights, _exposures);
        Named = holdings.Exposures is Exposures exposures ? new NamedSummary(holdings, exposures) : null;
        Currencies = CurrencySummary.Of(holdings);
        if (withOrders is not null)
        {
            (_worstVolatility, _orders) = (Math.Sqrt(withOrders.WorstVariance), withOrders.CopyOrdersTo([]));
        }

        if (benchmark is not null)
        {
            _trackingError = _model.TrackingError(_weights, benchmark);
            _beta = _model.Variance(benchmark) > 0 ? _model.Beta(_weights, benchmark) : null;
        }
    }

    public Holdings Holdings { get; }

    /// <summary>What the model has been scaled to, if anything.</summary>
    public DaySoFar? Day { get; init; }

    public NamedSummary? Named { get; }

    public CurrencySummary? Currencies { get; }

    public JsonObject ToJson()
    {
        JsonObject result = new()
        {
            ["variance"] = _variance,
            ["volatility"] = _volatility,
            ["valueAtRisk"] = _tail.ValueAtRisk(_volatility),
            ["expectedShortfall"] = _tail.ExpectedShortfall(_volatility),
            ["level"] = _tail.Level,
            ["horizon"] = _tail.Horizon,
            ["degreesOfFreedom"] = _tail.DegreesOfFreedom,
            ["observedVariance"] = _split.Observed,
            ["latentVariance"] = _split.Latent,
            ["residualVariance"] = _split.Residual,
            ["factorVariances"] = Json.ByName(_model.Factors, _byFactor),
            ["exposures"] = Json.ByName(_model.Factors, _exposures),
            ["latent"] = FactorWords.ToJson(_model, Holdings.Exposures),
            ["contributions"] = Json.ByName(_model.Assets, _byAsset),
        };
        Named?.AddTo(result);
        if (Currencies is not null)
        {
            result["currencies"] = Currencies.ToJson();
        }

        if (_trackingError is not null)
        {
            (result["trackingError"], result["beta"]) = (_trackingError, _beta);
        }

        if (_worstVolatility is double worst)
        {
            (result["worstVolatility"], result["worstValueAtRisk"]) = (worst, _tail.ValueAtRisk(worst));
        }

        if (Day is DaySoFar day)
        {
            result["soFar"] = new JsonObject
            {
                ["marketScale"] = day.MarketScale,
                ["restScale"] = day.RestScale,
                ["surprise"] = day.Surprise,
                ["quotes"] = day.Quotes,
                ["outliers"] = day.Outliers,
            };
        }

        result["warnings"] = Json.List(Holdings.Warnings);
        return result;
    }

    /// <summary>The figures that are asked for first, each with the words that qualify it.</summary>
    public IEnumerable<(string Name, string Value, string Remark)> Headlines()
    {
        double gross = Holdings.Gross, shortfall = _tail.ExpectedShortfall(_volatility);
        yield return ("Value at risk", Figure.Number(_tail.ValueAtRisk(_volatility)), TailFlags.Describe(_tail));
        if (_worstVolatility is double worst)
        {
            string orders = $"at most, with {Figure.Count(_orders, "working order")}";
            yield return ("Worst value at risk", Figure.Number(_tail.ValueAtRisk(worst)), orders);
        }

        yield return ("Expected shortfall", Figure.Number(shortfall), "the mean loss past it");
        yield return ("Volatility", Figure.Number(_volatility), "per period");
        if (Day is DaySoFar day)
        {
            yield return (
                "Day so far",
                $"variance x {Figure.Fixed(day.MarketScale, 2)}",
                $"the market's; the rest x {Figure.Fixed(day.RestScale, 2)}, from {Figure.Count(day.Quotes, "quote")}"
                + (day.Outliers > 0 ? $" and without {Figure.Count(day.Outliers, "outlier")}" : ""));
        }

        if (_trackingError is double trackingError)
        {
            yield return ("Tracking error", Figure.Number(trackingError), "per period");
            yield return _beta is double beta
                ? ("Beta", Figure.Beside(beta, 1), "to the benchmark")
                : ("Beta", "none", "the benchmark has no risk");
        }

        string held = $"{Figure.Count(Holdings.Held.Length)} of {Figure.Count(_weights.Length, "asset")}";
        yield return ("Gross weight", Figure.Number(gross), $"net {Figure.Beside(_weights.Sum(), gross)}, in {held}");
    }

    public TextTable Totals() => Headlines().Aggregate(
        new TextTable("Portfolio, in the unit of the weights"),
        (table, line) => table.Add(line.Name, $"{line.Value} ({line.Remark})"));

    public ShareTable ByFactor()
    {
        ShareTable table = new("Risk by factor", "Source", "Exposure", "Share of variance");
        IEnumerable<int> observed = Enumerable.Range(0, _model.ObservedFactors);
        double largest = Ranking.Largest(observed, _exposures);
        foreach (Rank rank in Ranking.Of(observed, _byFactor, factor => _model.Factors[factor], ObservedShown))
        {
            string exposure = rank.IsRest ? "" : Holdings.Amount(rank.Sum(_exposures), largest);
            table.Add(rank.Sum(_byFactor), _variance, rank.Name, exposure);
        }

        if (_model.LatentFactors > 0)
        {
            table.Add(_split.Latent, _variance, Figure.Count(_model.LatentFactors, "latent factor"), "");
        }

        table.Add(_split.Residual, _variance, "Residual", "");
        return table;
    }

    /// <summary>The latent factors that matter most to this portfolio, or null if the model has none.</summary>
    public ShareTable? ByLatentFactor()
    {
        ShareTable table = new("Risk by latent factor", "Factor", "Loads most on", "Exposure", "Share of variance")
        {
            NameColumns = 2,
        };
        IEnumerable<int> latent = Enumerable.Range(_model.ObservedFactors, _model.LatentFactors);
        double largest = Ranking.Largest(latent, _exposures);
        foreach (Rank rank in Ranking.Of(latent, _byFactor, factor => _model.Factors[factor], LatentShown))
        {
            (string words, string exposure) = rank.Items is [int factor]
                ? (FactorWords.Describe(_model, factor, Holdings.Exposures), Figure.Beside(_exposures[factor], largest))
                : ("", "");
            table.Add(rank.Sum(_byFactor), _variance, rank.Name, words, exposure);
        }

        return _model.LatentFactors > 0 ? table : null;
    }

    public ShareTable ByAsset(int most)
    {
        ShareTable table = new("Risk by asset", "Asset", "Weight", "Contribution", "Share of volatility");
        double weight = Ranking.Largest(Holdings.Held, _weights), largest = Ranking.Largest(Holdings.Held, _byAsset);
        foreach (Rank rank in Ranking.Of(Holdings.Held, _byAsset, asset => _model.Assets[asset], most))
        {
            double part = rank.Sum(_byAsset);
            table.Add(
                part, _volatility, rank.Name, Figure.Beside(rank.Sum(_weights), weight), Figure.Beside(part, largest));
            if (rank.IsRest)
            {
                table.HideLastBar();
            }
        }

        return table;
    }
}
