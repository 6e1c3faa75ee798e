using System.Text.Json.Nodes;

namespace FactorCov.Cli;

/// <summary>What there is to say of a model that was built from its parts, and so has no fit to tell of.</summary>
internal static class PartsSummary
{
    public static TextTable Table(FactorModel model) => new TextTable("Model, built from its parts")
        .Add("Assets", Figure.Count(model.Assets.Count))
        .Add("Observed factors", Figure.Count(model.ObservedFactors))
        .Add("Latent factors", Figure.Count(model.LatentFactors))
        .Add("Residual pairs", Figure.Count(model.Diagnostics.KeptPairs))
        .Add("Smallest eigenvalue", Invariant($"{model.Diagnostics.SmallestEigenvalue:G4}, of residual correlations"))
        .Add("Value at risk", TailFlags.Describe(model.Tail()))
        .Add("Invertible", model.IsInvertible ? "yes" : "no; see the warnings");

    public static JsonObject ToJson(FactorModel model, IEnumerable<string> warnings) => new()
    {
        ["assets"] = model.Assets.Count,
        ["observedFactors"] = model.ObservedFactors,
        ["latentFactors"] = model.LatentFactors,
        ["keptPairs"] = model.Diagnostics.KeptPairs,
        ["smallestEigenvalue"] = model.Diagnostics.SmallestEigenvalue,
        ["invertible"] = model.IsInvertible,
        ["warnings"] = Json.List(warnings),
    };
}
