using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>A portfolio's profit in a few scenarios, side by side, for the terminal and for JSON.</summary>
internal sealed class StressSummary(Holdings holdings)
{
    private readonly FactorModel _model = holdings.Model;
    private readonly List<Scenario> _scenarios = [];
    private readonly List<string> _warnings = [.. holdings.Warnings];

    public void Add(Shock[] shocks, StressKind kind)
    {
        double[] moves = new double[_model.Assets.Count];
        _model.Stress(shocks, kind, moves, holdings.Exposures);
        string meaning = kind == StressKind.Correlated
            ? "the rest follows, as its covariance with the shocks implies"
            : "the rest stands still";
        Add(Flag.Word(kind), meaning, moves, []);
    }

    /// <summary>Adds a replay, and gives the warnings about it that have not been told.</summary>
    public string[] Add(MarketData past)
    {
        double[] moves = new double[_model.Assets.Count];
        int[] estimatedDays = new int[moves.Length];
        _model.Replay(past.Returns, past.Factors, moves, estimatedDays);
        (string? first, string? last) = (Figure.Date(past.Returns.Dates[0]), Figure.Date(past.Returns.Dates[^1]));
        int[] estimated = [.. holdings.Held.Where(asset => estimatedDays[asset] > 0)];
        string[] names = [.. estimated.Select(asset => _model.Assets[asset])];
        Add("replay", $"{first} to {last}, {Figure.Count(past.Returns.Days, "period")}", moves, new JsonObject
        {
            ["firstDate"] = first,
            ["lastDate"] = last,
            ["periods"] = past.Returns.Days,
            ["estimatedPeriods"] = Json.ByName(names, estimated.Select(asset => (double)estimatedDays[asset])),
        });
        double share = estimated.Sum(asset => Math.Abs(holdings.Weights[asset])) / holdings.Gross;
        string[] warnings = estimated.Length == 0 ? [] :
        [
            $"Returns are missing for {Figure.Count(estimated.Length, "held asset")}, with {Figure.Percent(share)} of "
            + $"the gross weight: {string.Join(", ", names.Take(5))}{(names.Length > 5 ? " and more" : "")}. "
            + "They are estimated from the loadings, which leaves out each asset's own news.",
        ];
        _warnings.AddRange([.. past.Warnings, .. warnings]);
        return warnings;
    }

    public JsonObject ToJson()
    {
        JsonObject result = [];
        int[] labels = [.. holdings.HeldLabels().SelectMany(column => column)];
        foreach ((string name, _, double[] moves, double[] profits, JsonObject details) in _scenarios)
        {
            JsonObject scenario = details.DeepClone().AsObject();
            scenario["profit"] = profits.Sum();
            scenario["moves"] = Json.ByName(_model.Assets, moves);
            scenario["profits"] = Json.ByName(_model.Assets, profits);
            if (holdings.Exposures is Exposures exposures)
            {
                double[] sums = holdings.ByExposure(profits);
                scenario["profitsByLabel"] =
                    Json.ByName(labels.Select(k => exposures.Names[k]), labels.Select(k => sums[k]));
            }

            result[name] = scenario;
        }

        result["warnings"] = Json.List(_warnings);
        return result;
    }

    public IEnumerable<TextTable> Tables(int most)
    {
        TextTable totals =
            new("Profit, in the unit of the weights", "Scenario", "Meaning", "Profit") { NameColumns = 2 };
        double largest = _scenarios.Max(scenario => scenario.Profits.Sum(Math.Abs));
        _scenarios.ForEach(each => totals.Add(each.Name, each.Meaning, Figure.Beside(each.Profits.Sum(), largest)));
        yield return totals;
        foreach (IGrouping<string, int> column in holdings.HeldLabels())
        {
            Exposures exposures = holdings.Exposures!;
            yield return Split(column.Key, [.. column], k => exposures.LabelOf(k)!, holdings.ByExposure, most);
        }

        yield return Split("asset", holdings.Held, asset => _model.Assets[asset], values => values, most);
    }

    private void Add(string name, string meaning, double[] moves, JsonObject details)
    {
        double[] profits = new double[moves.Length];
        TensorPrimitives.Multiply(holdings.Weights, moves, profits);
        _scenarios.Add(TensorPrimitives.IsFiniteAll<double>(profits)
            ? new Scenario(name, meaning, moves, profits, details)
            : throw new ArgumentException($"The {name} scenario's moves are too large to have a profit."));
    }

    private TextTable Split(string by, int[] items, Func<int, string> name, Func<double[], double[]> sum, int most)
    {
        double[] weights = sum(holdings.Weights);
        double[][] profits = [.. _scenarios.Select(scenario => sum(scenario.Profits))];
        double[] sizes = [.. weights.Select((_, item) => profits.Max(column => Math.Abs(column[item])))];
        (double weight, double largest) = (Ranking.Largest(items, weights), Ranking.Largest(items, sizes));
        TextTable table = new($"Profit by {by}", ["Name", "Weight", .. _scenarios.Select(scenario => scenario.Name)]);
        foreach (Rank rank in Ranking.Of(items, sizes, name, most))
        {
            table.Add([
                rank.Name,
                holdings.Amount(rank.Sum(weights), weight),
                .. profits.Select(column => Figure.Beside(rank.Sum(column), largest)),
            ]);
        }

        return table;
    }

    private sealed record Scenario(string Name, string Meaning, double[] Moves, double[] Profits, JsonObject Details);
}
