using static FactorCov.FitWarningKind;

namespace FactorCov.Cli;

/// <summary>A model's warnings, which may be hundreds, as one sentence for each kind, the gravest first.</summary>
internal static class WarningLines
{
    // A list gives the particulars of so many assets, and the bare names of so many in all.
    private const int Described = 4;
    private const int Named = 30;

    private static readonly FitWarningKind[] Gravest =
    [
        DaysInOtherUnit, ZeroDays, RepeatedDays, ImpossibleReturn, BadTick, BadTickLeftOut, OtherUnit, UnadjustedSplit,
        ShiftedFactor, CollinearFactor, NoCommonDays, SuspectData, ConstantAsset, FrozenPrice, FrozenPriceLeftOut,
        StoppedTrading, ChangedRisk, ThinTrading,
    ];

    public static IEnumerable<string> Of(IEnumerable<FitWarning> warnings)
    {
        FitWarning[] all = [.. warnings];

        // What else is wrong with an asset that is not in the model harms no figure, unless it is why.
        HashSet<string?> absent = [.. all.Where(each => each.Kind == ShortHistory).Select(each => each.Asset)];
        return all.Where(each => !(each.Kind is StoppedTrading or ThinTrading && absent.Contains(each.Asset)))
            .GroupBy(each => each.Kind)
            .OrderBy(kind => (uint)Array.IndexOf(Gravest, kind.Key))
            .SelectMany(kind => Lines(kind.Key, [.. kind]));
    }

    /// <summary>For a command that has shown the warnings of the files as it read them, jumps among them.</summary>
    public static IEnumerable<string> OfFit(FactorModel model) =>
        Of(model.Warnings.Where(
            each => each.Kind is not (SuspectData or ImpossibleReturn or BadTick or UnadjustedSplit)));

    /// <summary>
    /// What casts doubt on a portfolio's figures: the warnings of its assets, and of the whole model.
    /// </summary>
    public static IEnumerable<string> About(FactorModel model, ReadOnlySpan<double> weights)
    {
        double[] held = [.. weights];
        return Of(model.Warnings.Where(warning => warning.Kind switch
        {
            // These tell how the model was made, and leave its figures sound.
            Shrunk or OmegaRaised or IterativeSolves => false,
            NotDefinite or NoCommonDays => true,
            _ => warning.Asset is null || IsHeld(warning.Asset) || IsHeld(warning.OtherAsset),
        }));

        bool IsHeld(string? asset) => model.IndexOf(asset) is >= 0 and int index && held[index] != 0;
    }

    private static IEnumerable<string> Lines(FitWarningKind kind, FitWarning[] warnings) => kind switch
    {
        SuspectData => warnings.Select(warning => warning.ToString()),
        ShortHistory => LeftOut(warnings),
        ConstantAsset when warnings.GroupBy(each => each.Value == 0).ToArray() is [_, _] sorts =>
            sorts.SelectMany(sort => Lines(kind, [.. sort])),
        _ when warnings.Length > 1 && Many(kind, warnings) is string line => [line],
        _ => warnings.Select(warning => Failures.WithFlags(warning.ToString())),
    };

    private static string? Many(FitWarningKind kind, FitWarning[] all)
    {
        string names = List(all.Select(each => $"'{each.Asset ?? each.Factor}'").Distinct());
        string assets = Figure.Count(all.DistinctBy(each => each.Asset).Count(), "asset");
        return kind switch
        {
            ConstantAsset when all[0].Value == 0 =>
                $"{assets} are constant: {names}. The covariance has no inverse until they are removed.",
            ConstantAsset =>
                $"{assets} are constant, but for a risk-free rate: {names}. They show next to no risk; remove them "
                + "unless they are cash.",
            ImpossibleReturn or BadTick or BadTickLeftOut or UnadjustedSplit => Jumps(kind, all),
            ZeroDays or RepeatedDays or DaysInOtherUnit =>
                $"{all[0]} Others start on {List(all.Skip(1).Select(First), Described)}.",
            NoResidual => $"{assets} are explained completely by the factors, and have no residual risk: {names}.",
            IdenticalAssets => $"{Figure.Count(all.Length, "pair")} move as one: {Pairs(all)}.",
            StrongPairCut =>
                $"The residuals of {Figure.Count(all.Length, "pair")} correlate strongly, but a few large shared days "
                + $"lifted their cut, which removed most of that: {Pairs(all)}. --forecast keeps it.",
            FrozenPrice or FrozenPriceLeftOut =>
                $"Prices are frozen for {assets}: "
                + ByAsset(all.OrderByDescending(each => (each.Value, each.LastDay - each.FirstDay)), each =>
                    $"from {First(each)} {(each.Value == 0 ? $"to {Last(each)}" : "on, so it has stopped trading")}")
                + (kind == FrozenPrice
                    ? ". That understates risk; --forecast leaves those days out."
                    : ". The forecast left those days out."),
            StoppedTrading =>
                $"{assets} have stopped trading: {ByAsset(all, each => $"no return from {First(each)} on")}. "
                + "Their risk is that of earlier days.",
            ChangedRisk =>
                $"The risk of {assets} has changed: "
                + ByAsset(all.OrderByDescending(each => Math.Abs(Math.Log(each.Value))), each =>
                    Invariant($"{each.Value:0.##} times as volatile since {First(each)}"))
                + ". The forecast follows that, and is wrong if it changes back, as when a bid fails.",
            ThinTrading =>
                $"{assets} are thinly traded: "
                + ByAsset(all.OrderByDescending(each => each.Value), each =>
                    $"price unchanged on {Figure.Percent(each.Value, 0)} of days")
                + ". That understates their correlations; returns over longer periods show more of them.",
            OtherUnit =>
                $"{assets} seem to be in another unit than the rest, such as percent and decimals: "
                + ByAsset(all, each => each.Value > 1
                    ? $"{Figure.Fixed(each.Value, 0)} times larger"
                    : $"{Figure.Fixed(1 / each.Value, 0)} times smaller")
                + ". Put all in one unit.",
            CollinearFactor =>
                $"Factors {names} are nearly collinear: the others explain at least "
                + $"{Figure.Percent(Math.Floor(all.Min(each => each.Value) * 1e4) / 1e4, 2)} of each. The loadings on "
                + "them mean little; remove one of them.",
            ShiftedFactor when all.All(each => each.Value == all[0].Value) =>
                $"Factors {names} fit far better when shifted one period {(all[0].Value > 0 ? "earlier" : "later")}. "
                + "The loadings on them are too small; check their dates and time zone.",
            _ => null,
        };
    }

    private static string Jumps(FitWarningKind kind, FitWarning[] all)
    {
        static double Ratio(FitWarning jump) => Math.Max(1 + jump.Value, 1 / Math.Max(0, 1 + jump.Value));
        static string Describe(FitWarning jump) => Invariant($"{jump.Value:+0.0%;-0.0%} on {First(jump)}");
        FitWarning[] jumps = [.. all.OrderByDescending(Ratio)];
        string what = kind switch
        {
            ImpossibleReturn => "impossible returns",
            UnadjustedSplit => "jumps that look like unadjusted splits",
            _ => "jumps that reverse at once (bad ticks)",
        };
        string outcome = kind switch
        {
            ImpossibleReturn => "They count as risk until they are corrected.",
            UnadjustedSplit => "They count as risk; unless they were news, adjust the prices.",
            BadTick => "They count as risk until they are corrected; --forecast leaves them out.",
            _ => "The forecast left those days out.",
        };
        int assets = jumps.DistinctBy(jump => jump.Asset).Count();
        return assets == 1
            ? $"'{jumps[0].Asset}' has {what}: {List(jumps.Select(Describe), Described)}. {outcome}"
            : $"{Figure.Count(assets, "asset")} have {what}: {ByAsset(jumps, Describe)}. {outcome}";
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

    /// <summary>
    /// Each asset once, in the order given, the first few with the particulars of their first warning.
    /// </summary>
    private static string ByAsset(IEnumerable<FitWarning> warnings, Func<FitWarning, string> describe) =>
        List(warnings.GroupBy(warning => warning.Asset).Select((asset, index) => index >= Described
            ? $"'{asset.Key}'"
            : $"'{asset.Key}' ({describe(asset.First())}"
                + (asset.Count() > 1 ? $", and {Figure.Count(asset.Count() - 1)} more)" : ")")));

    private static string Pairs(FitWarning[] pairs) => List(
        pairs.OrderByDescending(pair => Math.Abs(pair.Value))
            .Select(pair => Invariant($"'{pair.Asset}' and '{pair.OtherAsset}' ({pair.Value:0.00##})")),
        Named / 3);

    /// <summary>The first few, and how many more there are.</summary>
    public static string List(IEnumerable<string> items, int most = Named)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(most))
            + (all.Length > most ? $" and {Figure.Count(all.Length - most)} more" : "");
    }

    private static string First(FitWarning warning) =>
        Figure.Date(warning.FirstDate) ?? Invariant($"day {warning.FirstDay}");

    private static string Last(FitWarning warning) =>
        Figure.Date(warning.LastDate) ?? Invariant($"day {warning.LastDay}");
}
