using System.Numerics.Tensors;

namespace FactorCov.Cli;

/// <summary>The report's part on how much of the assets' variance each factor explains.</summary>
internal static class FactorCard
{
    private const string Title = "Variance explained";
    private const int LatentShown = 5;

    public static string Render(FactorModel model, Exposures? exposures = null)
    {
        // Shares are averaged over assets, so that a few wild ones do not decide them. Cash has no variance to share.
        double[] scales = [.. model.AssetVariances.ToArray().Select(variance => variance > 0 ? 1 / variance : 0)];
        int risky = scales.Count(scale => scale > 0);
        double[] parts = [.. Enumerable.Range(0, model.Factors.Count).Select(factor => Part(model, factor, scales))];
        int shown = model.ObservedFactors + Math.Min(model.LatentFactors, LatentShown);
        ShareTable first = NewTable(), rest = NewTable();
        foreach ((int factor, string name) in model.Factors.Index())
        {
            string words = factor < model.ObservedFactors ? "" : FactorWords.Describe(model, factor, exposures);
            (factor < shown ? first : rest).Add(parts[factor], risky, name, words);
        }

        string more = "";
        if (shown < parts.Length)
        {
            string others = Figure.Count(parts.Length - shown, "more latent factor");
            first.Add(parts[shown..].Sum(), risky, others, "");
            more = $"<details><summary>Show the {others}</summary>{Html.Table(rest)}</details>";
        }

        first.Add(TensorPrimitives.Dot(model.ResidualVariances, scales), risky, "Residual", "");
        return Html.Card(Title, "Each source's share of an asset's variance, on average.", Html.Table(first) + more);

        ShareTable NewTable() =>
            new(Title, "Source", model.LatentFactors == 0 ? "" : "Loads most on", "Share") { NameColumns = 2 };
    }

    // FactorModel.SplitVariance for each asset alone, scaled and summed, without a pass over all assets for each.
    private static double Part(FactorModel model, int factor, double[] scales)
    {
        int factors = model.Factors.Count;
        double[] scaled = new double[scales.Length];
        TensorPrimitives.Multiply(model.Loadings(factor), scales, scaled);
        return Enumerable.Range(0, factors).Sum(other =>
            model.FactorCovariance[(factor * factors) + other] * TensorPrimitives.Dot(scaled, model.Loadings(other)));
    }
}
