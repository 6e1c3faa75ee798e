using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>Collections as JSON values.</summary>
internal static class Json
{
    public static JsonArray List(IEnumerable<string> texts) =>
        [.. texts.Select(text => (JsonNode)Failures.ShowFlags(text))];

    /// <summary>An object with one number for each name.</summary>
    public static JsonObject ByName(IEnumerable<string> names, IEnumerable<double> values) =>
        new(names.Zip(values, (name, value) => KeyValuePair.Create(name, (JsonNode?)(value + 0.0))));
}
