namespace FactorCov.Cli;

/// <summary>A model's warnings, which may be hundreds, as a few sentences.</summary>
internal static class WarningLines
{
    public static IEnumerable<string> Of(IEnumerable<FitWarning> warnings) =>
        warnings.GroupBy(warning => warning.Kind).SelectMany(kind => kind.Key switch
        {
            FitWarningKind.SuspectData => kind.Select(warning => warning.ToString()),
            FitWarningKind.ShortHistory => LeftOut([.. kind]),
            _ => kind.Select(warning => Failures.WithFlags(warning.ToString())),
        });

    /// <summary>For a command that has just read the files, and has told of them as it did.</summary>
    public static IEnumerable<string> OfFit(FactorModel model) =>
        Of(model.Warnings.Where(warning => warning.Kind != FitWarningKind.SuspectData));

    /// <summary>What casts doubt on a portfolio's figures: the warnings of its assets, and of the whole model.</summary>
    public static IEnumerable<string> About(FactorModel model, ReadOnlySpan<double> weights)
    {
        double[] held = [.. weights];
        return Of(model.Warnings.Where(warning => warning.Kind switch
        {
            // These tell how the model was made, and leave its figures sound.
            FitWarningKind.Shrunk or FitWarningKind.OmegaRaised or FitWarningKind.IterativeSolves => false,
            FitWarningKind.NotDefinite => true,
            _ => warning.Asset is null || IsHeld(warning.Asset) || IsHeld(warning.OtherAsset),
        }));

        bool IsHeld(string? asset) => model.IndexOf(asset) is >= 0 and int index && held[index] != 0;
    }

    private static IEnumerable<string> LeftOut(FitWarning[] leftOut)
    {
        string[] empty = [.. leftOut.Where(warning => warning.Value == 0).Select(warning => $"'{warning.Asset}'")];
        string[] brief =
        [
            .. leftOut.Where(warning => warning.Value > 0)
                .Select(warning => Invariant($"'{warning.Asset}' ({warning.Value})")),
        ];
        if (empty.Length > 0)
        {
            yield return $"Left out {Figure.Count(empty.Length, "asset")} with no returns: {string.Join(", ", empty)}.";
        }

        if (brief.Length > 0)
        {
            yield return $"Left out {Figure.Count(brief.Length, "asset")} with too few returns for --min-history: "
                + $"{string.Join(", ", brief)}.";
        }
    }
}
