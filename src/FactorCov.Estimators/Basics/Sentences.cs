using static System.FormattableString;

namespace FactorCov;

/// <summary>The words for what the checks of the data find.</summary>
internal static class Sentences
{
    public static string Of(FitWarning warning)
    {
        (string name, double value) = ($"'{warning.Subject}'", warning.Value);
        string first = Day(warning.FirstDay, warning.FirstDate), last = Day(warning.LastDay, warning.LastDate);
        string jump = Invariant($"{value:+0.0%;-0.0%} on {first}");
        string tick = $"{name} has a bad tick: {jump}, undone on {last}.";
        string frozen = $"The price of {name} is frozen from {first} to {last}"
            + (value == 0 ? "." : ", so it has stopped trading.");
        string days = warning.FirstDay == warning.LastDay ? $"on {first}" : $"from {first} to {last}";
        return warning.Kind switch
        {
            FitWarningKind.ZeroDays =>
                $"All or nearly all returns are zero {days}: the feed had stopped, or the market was closed. Remove or "
                + "correct such days. The average model counts them; a forecast and a guarded refit leave them out.",
            FitWarningKind.RepeatedDays =>
                $"All or nearly all returns {days} repeat those of the day before. Remove or correct such days. The "
                + "average model counts them; a forecast and a guarded refit leave them out.",
            FitWarningKind.DaysInOtherUnit =>
                $"The returns {days} seem to be in another unit than the rest: about 100 times too "
                + (value > 1 ? "large, as percent among decimals. " : "small, as decimals among percent. ")
                + "Correct them. They count as they are, unless a guarded refit leaves them out.",
            FitWarningKind.ConstantAsset =>
                $"{name} is constant, but for a risk-free rate. It shows next to no risk; remove it unless it is cash.",
            FitWarningKind.ImpossibleReturn =>
                $"{name} has an impossible return: {jump}. It counts as risk until it is corrected.",
            FitWarningKind.BadTick => $"{tick} It counts as risk until it is corrected; a forecast leaves it out.",
            FitWarningKind.BadTickLeftOut => $"{tick} The forecast left those days out.",
            FitWarningKind.UnadjustedSplit =>
                $"{name} has a jump that looks like an unadjusted split: {jump}. It counts as risk; unless it was "
                + "news, adjust the prices.",
            FitWarningKind.FrozenPrice => $"{frozen} That understates its risk; a forecast leaves those days out.",
            FitWarningKind.FrozenPriceLeftOut => $"{frozen} The forecast left those days out.",
            FitWarningKind.ThinTrading =>
                Invariant($"{name} is thinly traded: its price is unchanged on {value:0%} of days from {first} to ")
                + $"{last}. That understates its correlations; returns over longer periods show more of them.",
            FitWarningKind.StoppedTrading =>
                $"{name} has stopped trading: it has no return from {first} on. Its risk is that of earlier days.",
            FitWarningKind.ChangedRisk =>
                Invariant($"The risk of {name} has changed: since {first} its volatility is {value:0.##} times what ")
                + "it was. The forecast follows that, and is wrong if it changes back, as when a bid fails.",
            FitWarningKind.OtherUnit =>
                $"{name} seems to be in another unit than the rest, such as percent and decimals: its returns are "
                + Invariant($"{Math.Max(value, 1 / value):N0} times {(value > 1 ? "larger" : "smaller")}. ")
                + "Put all in one unit.",
            FitWarningKind.CollinearFactor =>
                $"Factor {name} is nearly collinear with the others, which explain over "
                + Invariant($"{Math.Floor(value * 1e4) / 1e4:0.00%} of it. ")
                + "The loadings on it mean little; remove one of them.",
            FitWarningKind.ShiftedFactor =>
                $"Factor {name} fits far better when shifted one period {(value > 0 ? "earlier" : "later")}. The "
                + "loadings on it are too small; check its dates and time zone.",
            _ =>
                Invariant($"Two groups, with {value} assets in all, have no days in common or next to none, such as ")
                + $"{name} ({first} to {last}) and '{warning.OtherAsset}'. How they move together cannot be seen, "
                + "so the risk of holding both may be understated.",
        };
    }

    private static string Day(int? day, DateTime? date) =>
        date is DateTime known ? Panel.Describe(known) : Invariant($"day {day}");
}
