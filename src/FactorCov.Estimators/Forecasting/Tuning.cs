namespace FactorCov;

/// <summary>
/// Every number that the forecast was tuned by, step by step. docs/forecast-method.md has the formulas that they stand
/// in, and what each step is worth. Judge a change by the scoreboard.
/// </summary>
internal static class Tuning
{
    // ---- Time, in trading days

    /// <summary>The half-life of loadings and correlations, which need many days and change slowly.</summary>
    public const double SlowDays = 252;

    /// <summary>The half-life of how one asset's volatility differs from the others'.</summary>
    public const double RecentDays = 42;

    /// <summary>The shortest half-life for one day ahead, which lets a crisis be seen within a week.</summary>
    public const double FastestDays = 5;

    /// <summary>That half-life grows as this power of the horizon, so that it doubles for a month ahead.</summary>
    public const double HorizonPower = 0.228;

    /// <summary>Volatility has a long memory, which half-lives this many times apart imitate.</summary>
    public const double NextSlower = 4;

    // ---- 1. Clean

    /// <summary>No asset adds more than five deviations to a day's size, so no one asset makes a day wild.</summary>
    public const double LargestSquare = 25;

    /// <summary>A day on which nothing moves must not take all the weight.</summary>
    public const double SmallestSize = 0.1;

    /// <summary>A move below this share of an asset's volatility is a repeated price, less a day's interest.</summary>
    public const double Idle = 0.02;

    /// <summary>An asset that has turned this many times wilder has plainly changed.</summary>
    public const double Wilder = 4;

    /// <summary>Calm needs more proof, since an optimiser piles into it. A cash bid gives about ten.</summary>
    public const double Calmer = 8;

    /// <summary>The log-likelihood ratio that a change needs. Noise never reaches it at any of its places.</summary>
    public const double ChangeEvidence = 20;

    /// <summary>A bid may fail. This times the earlier mean size, as doubt, is about one failure in seven.</summary>
    public const double Relapse = 0.47;

    /// <summary>The squared t statistic that each term of a delay must reach on average.</summary>
    public const double DelayEvidence = 4;

    /// <summary>An asset that is idle on a smaller share of its days has no delay worth looking for.</summary>
    public const double ThinShare = 0.15;

    // ---- 2 and 3. Scores and loadings

    /// <summary>Series are clipped at this many deviations, so that one shared jump makes no correlation.</summary>
    public const double Clip = 2.5;

    /// <summary>An index that the market explains is scaled as if it left this share of its volatility.</summary>
    public const double LeastLeft = 0.05;

    /// <summary>An asset with this share of the best coverage needs no peers, and is one to the others.</summary>
    public const double NearlyWhole = 0.8;

    /// <summary>The days that the peers' loadings are worth to an asset with no history.</summary>
    public const double PeerDays = 50;

    /// <summary>A label with fewer members says less about a listing than everyone does.</summary>
    public const int FewestPeers = 5;

    // ---- 4 and 5. Twins and residual correlations

    /// <summary>From this residual correlation on, the soft rule would damage a hedge, so the pair is linked.</summary>
    public const double TwinCorrelation = 0.7;

    /// <summary>Among fewer assets a component is hardly more than a few of them, so returns are searched.</summary>
    public const int FewestForResiduals = 10;

    /// <summary>A spread has a gap wherever its parent has one, so the parent must cover this much of it.</summary>
    public const double LeastOverlap = 0.9;

    /// <summary>C of the soft rule. It is low, since what is subtracted is taken from the real pairs too.</summary>
    public const double SoftConstant = 0.7;

    /// <summary>The partners that an asset gains by chance, however many assets there are. It keeps S sparse.</summary>
    public const double PartnersByChance = 2;

    // ---- 6. Cross-fit

    /// <summary>With fewer assets to a column, the factor returns would be mostly the assets' own noise.</summary>
    public const int AssetsPerColumn = 4;

    /// <summary>A label or a kind needs this many members. The risk of a smaller group is left to S.</summary>
    public const int FewestMembers = 3;

    /// <summary>An asset this many times calmer or wilder than usual is of another kind, like a bond fund.</summary>
    public const double OtherKind = 2;

    /// <summary>A spread with less than this share of its asset's variance has no characteristics.</summary>
    public const double BareSpread = 0.1;

    /// <summary>Blocks are a month and a half at most, so that styles stay fresh through them.</summary>
    public const int LongestBlock = 32;

    /// <summary>Holding out one of this many blocks leaves nearly all the days to fit on.</summary>
    public const int FewestBlocks = 12;

    /// <summary>A score that lies almost wholly within one block leaves nothing outside it to fit.</summary>
    public const double DowndateRidge = 0.01;

    /// <summary>An asset that is a factor has no residual, and would take all of a regression's weight.</summary>
    public const double LeastResidualShare = 1e-4;

    // ---- 7 and 8. Factor risk and asset risk

    /// <summary>Of the regression's noise. An optimiser would seek out any direction that lost too much.</summary>
    public const double LeastRemoved = 0.25;

    /// <summary>The share that is kept of the fast covariances between slow directions. The rest is noise.</summary>
    public const double FastCorrelation = 0.4;

    /// <summary>Of daily returns over their forecast. It makes a fast variance noisier, and so more cautious.</summary>
    public const double ExcessKurtosis = 3;

    /// <summary>An asset that alone decides a factor has no residual left to scale up.</summary>
    public const double MostLeverage = 0.85;

    /// <summary>The calmest assets were lucky, and the wildest unlucky: the power that takes that out.</summary>
    public const double Moderation = 0.15;

    /// <summary>Real listings are this many times as volatile as the usual stock's forecast.</summary>
    public const double ListingCaution = 1.8;

    /// <summary>They differ from that by a factor of two, which is what this many returns leave in doubt.</summary>
    public const double PeerReturns = 3;

    /// <summary>How far an asset goes to its own recent volatility, which a slow regression sees late.</summary>
    public const double OwnPull = 0.44;

    /// <summary>
    /// An asset with a smaller specific share of variance is a hedge, which a noisy scale would spoil.
    /// </summary>
    public const double HedgeShare = 0.05;

    /// <summary>One day's news says little of the next, so a square counts for this many usual ones at most.</summary>
    public const double LargestOwnSquare = 6;

    /// <summary>No corrupt return can pull an asset's variance towards more than this many times the model's.</summary>
    public const double FurthestPull = 30;

    // ---- 9. Doubt

    /// <summary>A series that has moved on only this many days is doubted by about half its volatility.</summary>
    public const double FewMoves = 60;

    /// <summary>A found spread's least share of its asset's volatility: about that of true share classes.</summary>
    public const double LeastSpread = 0.05;

    /// <summary>The share for one that has never moved, which is a copied history and no measurement.</summary>
    public const double CopiedSpread = 0.125;

    // ---- Numerical

    /// <summary>A share that is far above rounding and far below any risk. It keeps every matrix definite.</summary>
    public const double Trace = 1e-8;
}
