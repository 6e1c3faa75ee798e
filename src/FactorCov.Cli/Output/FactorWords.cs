using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>What a latent factor is, for people and for JSON.</summary>
internal static class FactorWords
{
    private const int LabelsShown = 3, NamesShown = 5;

    /// <summary>What rises with it against what falls, such as <c>Energy, XOM against Utilities</c>.</summary>
    public static string Describe(FactorModel model, int factor, Exposures? exposures)
    {
        FactorProfile profile = model.DescribeFactor(factor, exposures, NamesShown);
        ILookup<bool, string> rises = profile.Labels.Take(LabelsShown)
            .Where(label => Math.Abs(label.Value) > Math.Abs(profile.Labels[0].Value) / 2)
            .Select(label => KeyValuePair.Create(exposures!.LabelOf(exposures.IndexOf(label.Key))!, label.Value))
            .Concat(profile.Assets)
            .Take(NamesShown)
            .ToLookup(loading => loading.Value > 0, loading => loading.Key);
        string against = rises.Contains(false) ? $" against {string.Join(", ", rises[false])}" : "";
        return (string.Join(", ", rises[true]) + against).TrimStart();
    }

    public static JsonObject ToJson(FactorModel model, Exposures? exposures)
    {
        JsonObject result = [];
        for (int factor = model.ObservedFactors; factor < model.Factors.Count; factor++)
        {
            FactorProfile profile = model.DescribeFactor(factor, exposures);
            result[model.Factors[factor]] =
                new JsonObject { ["assets"] = ToJson(profile.Assets), ["labels"] = ToJson(profile.Labels) };
        }

        return result;
    }

    private static JsonObject ToJson(IReadOnlyList<KeyValuePair<string, double>> loadings) =>
        Json.ByName(loadings.Select(loading => loading.Key), loadings.Select(loading => loading.Value));
}
