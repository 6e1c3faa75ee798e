using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>A backtest as JSON.</summary>
internal static class BacktestJson
{
    public static JsonObject Of(BacktestResult result, BacktestOptions options, IEnumerable<string> warnings) => new()
    {
        ["windows"] = result.Windows,
        ["periodsPerYear"] = options.PeriodsPerYear,
        ["level"] = result.Tail.Level,
        ["degreesOfFreedom"] = result.Tail.DegreesOfFreedom,
        ["horizon"] = options.Fit.ForecastHorizon,
        ["badTicks"] = result.BadTicks,
        ["soFar"] = options.Opens is null ? null : SoFar(result.Estimators[0]),
        ["estimators"] = Keyed(result.Estimators, record => record.Name, Estimator),
        ["warnings"] = Json.List(warnings),
    };

    private static JsonObject Estimator(BacktestRecord record) => new()
    {
        ["volatility"] = record.Volatility,
        ["bias"] = record.Bias,
        ["equalWeightBias"] = record.EqualWeightBias,
        ["longShortBias"] = record.LongShortBias,
        ["signalBias"] = record.Signal?.Bias,
        ["alphaBias"] = record.Alpha?.Bias,
        ["weightsBias"] = record.Weights?.Bias,
        ["turnover"] = record.Turnover,
        ["grossExposure"] = record.GrossExposure,
        ["assets"] = record.Assets,
        ["biasByTenth"] = new JsonArray([.. record.BiasByTenth.Select(bias => JsonValue.Create(bias))]),
        ["medianBias"] = ByKind(record, score => score.MedianBias),
        ["worstBias"] = ByKind(record, score => score.WorstBias),
        ["horizonBias"] = ByKind(record, score => score.HorizonBias),
        ["horizonBreaches"] = ByKind(record, score => score.HorizonBreaches),
        ["breaches"] = ByKind(record, score => score.Breaches),
        ["kupiec"] = ByKind(record, score => score.Kupiec),
        ["christoffersen"] = ByKind(record, score => score.Christoffersen),
        ["conditionalCoverage"] = ByKind(record, score => score.ConditionalCoverage),
        ["years"] = Keyed(record.EqualWeight.Years, year => Invariant($"{year.Year}"), year => new JsonObject
        {
            ["days"] = year.Days,
            ["bias"] = ByKind(record, score => score.Years.FirstOrDefault(own => own.Year == year.Year)?.Bias),
            ["breaches"] = ByKind(record, score => score.Years.FirstOrDefault(own => own.Year == year.Year)?.Breaches),
        }),
    };

    private static JsonObject SoFar(BacktestRecord record) => new()
    {
        ["days"] = record.EqualWeight.Morning?.Days,
        ["wildBias"] = ByKind(record, score => score.Morning?.WildBias),
        ["wildBiasWithout"] = ByKind(record, score => score.Morning?.WildBiasWithout),
        ["calmBias"] = ByKind(record, score => score.Morning?.CalmBias),
        ["calmBiasWithout"] = ByKind(record, score => score.Morning?.CalmBiasWithout),
        ["likelihoodGain"] = ByKind(record, score => score.Morning?.LikelihoodGain),
    };

    private static JsonObject ByKind(BacktestRecord record, Func<PortfolioScore, double?> figure) =>
        Keyed(PortfolioKind.All, kind => kind.Key, kind => kind.In(record) is { } score ? figure(score) : null);

    private static JsonObject Keyed<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> value) =>
        new(items.Select(item => KeyValuePair.Create(key(item), value(item))));
}
