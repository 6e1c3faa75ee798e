using static System.FormattableString;

namespace FactorCov;

// Model files store these values, so each keeps its number for good.

/// <summary>What a <see cref="FitWarning"/> is about. Later releases may add kinds.</summary>
public enum FitWarningKind
{
    /// <summary>The asset is not in the model. The value is the number of returns it has.</summary>
    ShortHistory = 0,

    /// <summary>
    /// The asset has no risk, so the model has no inverse. Or, if the value is not 0, its returns have about that size
    /// and are only a risk-free rate that was taken off a constant price: the model inverts, but means nothing for it.
    /// </summary>
    ConstantAsset = 1,

    /// <summary>The factors explain the asset completely. The model still inverts.</summary>
    NoResidual = 2,

    /// <summary>Two assets move as one. The value is their residual correlation.</summary>
    IdenticalAssets = 3,

    /// <summary>
    /// The residual covariances were repaired by shrinking. The value is the factor. If an asset is named, only some
    /// pairs were shrunk, most of all around that asset, and the value is the smallest factor.
    /// </summary>
    Shrunk = 4,

    /// <summary>The residual covariances were repaired by raising omega. The value is the new omega.</summary>
    OmegaRaised = 5,

    /// <summary>
    /// The residual covariance is not positive definite. The value is its smallest correlation eigenvalue.
    /// </summary>
    NotDefinite = 6,

    /// <summary>The asset is an exact combination of others, so the model has no inverse.</summary>
    RedundantAsset = 7,

    /// <summary>
    /// The Cholesky factor would pass the memory budget, so solves are iterative. The value is their tolerance.
    /// </summary>
    IterativeSolves = 8,

    /// <summary>Something looked wrong in the files that the returns were read from.</summary>
    SuspectData = 9,

    /// <summary>
    /// The average model has cut away most of a strong correlation. The value is the pair's residual correlation.
    /// </summary>
    StrongPairCut = 10,

    /// <summary>
    /// A loss of more than everything, or a price that moves more than 25-fold. It is counted. The value is the return,
    /// as a decimal whatever the data's unit.
    /// </summary>
    ImpossibleReturn = 11,

    /// <summary>A leap that is undone at once. Both are counted. The value is the first, as a decimal.</summary>
    BadTick = 12,

    /// <summary>As <see cref="BadTick"/>, in a forecast, which leaves its days out.</summary>
    BadTickLeftOut = 13,

    /// <summary>A jump that looks like a split. It is counted. The value is the return, as a decimal.</summary>
    UnadjustedSplit = 14,

    /// <summary>
    /// The price did not move for a stretch of days, which are counted. The value is 1 if it is still frozen, else 0.
    /// </summary>
    FrozenPrice = 15,

    /// <summary>As <see cref="FrozenPrice"/>, in a forecast, which takes the stretch as a gap.</summary>
    FrozenPriceLeftOut = 16,

    /// <summary>
    /// The price often does not move, so its correlations are too low. The value is the share of days.
    /// </summary>
    ThinTrading = 17,

    /// <summary>The returns end early, and no holiday explains it. The value is the number of days missing.</summary>
    StoppedTrading = 18,

    /// <summary>
    /// The returns seem to be in another unit. The value is their size over that of the median asset.
    /// </summary>
    OtherUnit = 19,

    /// <summary>The other factors nearly explain this one. The value is the share of its variance.</summary>
    CollinearFactor = 20,

    /// <summary>
    /// The factor fits far better when shifted. The value is 1 if it is dated a day late, -1 if early.
    /// </summary>
    ShiftedFactor = 21,

    /// <summary>
    /// Two groups have no days in common, or next to none. One asset of each is named, with the days of the first. The
    /// value is the number of assets in both.
    /// </summary>
    NoCommonDays = 22,

    /// <summary>
    /// The asset's own risk has plainly changed, as under a cash bid, and the forecast follows it. The value is its
    /// volatility since the first day over its volatility before.
    /// </summary>
    ChangedRisk = 23,

    /// <summary>
    /// All or nearly all returns are zero on these days, but for a risk-free rate. A forecast and
    /// <see cref="RollingEstimator.TryRefit"/> leave the days out.
    /// </summary>
    ZeroDays = 24,

    /// <summary>
    /// All or nearly all returns repeat those of the day before. The days are left out as <see cref="ZeroDays"/> are.
    /// </summary>
    RepeatedDays = 25,

    /// <summary>
    /// The returns of these days seem to be in another unit. The value is 100 if they are too large, and 0.01 if too
    /// small. Only <see cref="RollingEstimator.TryRefit"/> leaves the days out.
    /// </summary>
    DaysInOtherUnit = 26,
}

/// <summary>Something about a fit that its user should know.</summary>
public readonly record struct FitWarning
{
    internal FitWarning(FitWarningKind kind, string? subject, string? otherAsset, double value) =>
        (Kind, Subject, OtherAsset, Value) = (kind, subject, otherAsset, value);

    /// <summary>What it is about.</summary>
    public FitWarningKind Kind { get; }

    /// <summary>The asset concerned, if there is one.</summary>
    public string? Asset => Kind == FitWarningKind.SuspectData || Factor is not null ? null : Subject;

    /// <summary>The observed factor concerned, if there is one.</summary>
    public string? Factor => Kind is FitWarningKind.CollinearFactor or FitWarningKind.ShiftedFactor ? Subject : null;

    /// <summary>The second asset of a pair.</summary>
    public string? OtherAsset { get; }

    /// <summary>A figure whose meaning <see cref="Kind"/> gives, or 0.</summary>
    public double Value { get; }

    /// <summary>The first day concerned, if any, counting from 0 in the days that were fitted.</summary>
    public int? FirstDay { get; internal init; }

    /// <summary>The last day concerned, counted likewise.</summary>
    public int? LastDay { get; internal init; }

    /// <summary>The date of <see cref="FirstDay"/>, if the data had dates.</summary>
    public DateTime? FirstDate { get; internal init; }

    /// <summary>The date of <see cref="LastDay"/>, if the data had dates.</summary>
    public DateTime? LastDate { get; internal init; }

    /// <summary>The asset or factor, or the whole sentence of a warning about the data.</summary>
    internal string? Subject { get; }

    /// <summary>The warning as a sentence. This allocates.</summary>
    public override string ToString() => Kind switch
    {
        FitWarningKind.SuspectData => Subject ?? "",
        FitWarningKind.ShortHistory when Value == 0 => $"'{Asset}' has no returns and is left out.",
        FitWarningKind.ShortHistory =>
            Invariant($"'{Asset}' has only {Value} returns, too short a history, and is left out."),
        FitWarningKind.ConstantAsset when Value == 0 =>
            $"'{Asset}' is constant. It has zero risk, so the covariance has no inverse until it is removed.",
        FitWarningKind.NoResidual => $"'{Asset}' is explained completely by the factors, and has no residual risk.",
        FitWarningKind.IdenticalAssets =>
            Invariant($"'{Asset}' and '{OtherAsset}' move as one (residual correlation {Value:F4})."),
        FitWarningKind.StrongPairCut =>
            Invariant($"The residuals of '{Asset}' and '{OtherAsset}' correlate at {Value:F2}, but a few large shared ")
            + "days lifted their cut, which removed most of that. A forecast keeps it.",
        FitWarningKind.Shrunk when Asset is not null =>
            $"Repaired: the residual covariances of some pairs, most of all around '{Asset}', were multiplied by as "
            + Invariant($"little as {Value:G4} to hold the eigenvalue floor."),
        FitWarningKind.Shrunk =>
            Invariant($"Repaired: the residual covariances between assets were multiplied by {Value:G4} to hold the ")
            + "eigenvalue floor.",
        FitWarningKind.OmegaRaised =>
            Invariant($"Repaired: omega was raised to {Value:G4} to hold the eigenvalue floor."),
        FitWarningKind.NotDefinite =>
            "The residual covariance is not positive definite (smallest correlation eigenvalue "
            + Invariant($"{Value:G3}{(Asset is null ? "" : $"; Cholesky stopped at '{Asset}'")}), ")
            + "so there is no inverse. Fit with a repair or a higher constant.",
        FitWarningKind.RedundantAsset =>
            $"'{Asset}' has no residual and is an exact combination of other assets, "
            + "so the covariance has no inverse until it is removed.",
        FitWarningKind.IterativeSolves =>
            Invariant($"The Cholesky factor would pass the memory budget, so solves are iterative (to {Value:0e0}) ")
            + "and there is no log-determinant, likelihood or scenario. "
            + "Raise the memory budget or the constant to get them.",
        _ => Sentences.Of(this),
    };
}
