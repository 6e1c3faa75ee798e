namespace FactorCov.Data;

/// <summary>Tells of the jumps that a fit would find, in the fit's own words: the largest of each asset.</summary>
internal static class JumpWarnings
{
    private const int Described = 5;

    public static IEnumerable<string> Of(Panel returns, string file)
    {
        FitWarning[] jumps =
        [
            .. DataChecks.OfDecimals(returns)
                .Where(warning => warning.Kind
                    is FitWarningKind.ImpossibleReturn or FitWarningKind.BadTick or FitWarningKind.UnadjustedSplit)
                .OrderByDescending(jump => Jumps.Ratio(jump.Value))
                .DistinctBy(jump => jump.Asset),
        ];
        string others = Wording.List(jumps.Skip(Described).Select(jump => Wording.Quote(jump.Asset)), 30);
        return jumps.Take(Described).Select(jump => $"{file}: {jump}")
            .Concat(others == "" ? [] : [$"{file}: there are also suspect jumps in {others}."]);
    }
}
