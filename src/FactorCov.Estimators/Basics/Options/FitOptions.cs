using FactorCov.Kernels;
using static FactorCov.Option;

namespace FactorCov;

/// <summary>How to fit a model. Each value is checked when it is set.</summary>
public sealed record FitOptions
{
    /// <summary>The defaults.</summary>
    public static FitOptions Default { get; } = new();

    /// <summary>The strict factor model: observed factors only, and a cut that no correlation can reach.</summary>
    internal static FitOptions Strict { get; } =
        new() { LatentFactors = 0, Scale = ThresholdScale.Correlation, Omega = 1.001 };

    /// <summary>
    /// The periods ahead for which to forecast the covariance, or null (the default) to estimate its average over the
    /// days given. The model is per period either way.
    /// </summary>
    public int? ForecastHorizon { get; init => field = Require(value, value is null or >= 1, "1 or more"); }

    /// <summary>
    /// For a forecast: the user's own exposures, such as sectors or the signal that they optimise on. Each gets a risk
    /// of its own, and labels choose the peers of a new listing.
    /// </summary>
    public Exposures? Exposures { get; init; }

    /// <summary>For a forecast: the assets that are a basket of others, plus a spread of their own.</summary>
    public AssetLinks? Links { get; init; }

    /// <summary>Whether each asset's regression has an intercept. The default is true.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The number of latent factors, or null (the default) to count those that stand out from noise.</summary>
    public int? LatentFactors { get; init => field = Require(value, value is null or >= 0, "0 or more"); }

    /// <summary>Where the latent factors come from. The default is the correlation matrix.</summary>
    public LatentBasis LatentBasis { get; init => field = Require(value, Enum.IsDefined(value), "a named basis"); }

    /// <summary>The age in days at which a day counts half, or null (the default) for equal weights.</summary>
    public double? HalfLife { get; init => field = Require(value, value is null or > 0, "positive"); }

    /// <summary>The threshold rule. The default is the adaptive lasso.</summary>
    public ThresholdRule Rule { get; init => field = Require(value, Enum.IsDefined(value), "a named rule"); }

    /// <summary>The scale of the cut. The default is the adaptive one.</summary>
    public ThresholdScale Scale { get; init => field = Require(value, Enum.IsDefined(value), "a named scale"); }

    /// <summary>C in omega = C sqrt(ln p / T). The default is 1.25.</summary>
    public double Constant { get; init => field = Require(value, IsLevel(value), "finite and 0 or more"); } = 1.25;

    /// <summary>
    /// Whether to choose C by five-fold cross-validation over blocks of time, in place of <see cref="Constant"/>.
    /// </summary>
    public bool CrossValidate { get; init; }

    /// <summary>Omega itself, in place of <see cref="Constant"/>. It excludes <see cref="CrossValidate"/>.</summary>
    public double? Omega { get; init => field = Require(value, IsLevel(value ?? 0), "finite and 0 or more"); }

    /// <summary>The repair. The default is to shrink.</summary>
    public RepairMethod Repair { get; init => field = Require(value, Enum.IsDefined(value), "a named repair"); }

    /// <summary>The smallest eigenvalue that the residual correlation matrix may have. The default is 0.02.</summary>
    public double EigenvalueFloor
    {
        get;
        init => field = Require(value, value is >= 1e-6 and < 1, "at least 1e-6 and below 1");
    } = 0.02;

    /// <summary>
    /// The fewest returns with which an asset that has gaps is kept. The default, null, means 60, or half the days if
    /// that is fewer. An asset always needs two more returns than it has regressors.
    /// </summary>
    public int? MinimumHistory { get; init => field = Require(value, value is null or >= 1, "1 or more"); }

    /// <summary>The dense back end, or null (the default) for <see cref="DenseBackend.Auto"/>.</summary>
    public DenseBackend? Backend { get; init; }

    /// <summary>The threads that a fit uses, the caller's included. The default is 1, which starts none.</summary>
    public int Threads { get; init => field = Require(value, value is >= 1 and <= 1024, "from 1 to 1024"); } = 1;

    /// <summary>
    /// The bytes that the Cholesky factor may take; 1 GiB by default. If it needs more, the model solves iteratively.
    /// A fit that keeps more than one pair for every 64 of these bytes, and over a million, is refused.
    /// </summary>
    public long MemoryBudget { get; init => field = Require(value, value >= 0, "0 or more"); } = 1L << 30;

    /// <summary>Returns over their forecast volatility still have heavy tails.</summary>
    internal double? TailDegreesOfFreedom => ForecastHorizon is null ? null : 5;

    /// <summary>
    /// The estimator as Fan, Liao and Mincheva (2011) print it: no intercept, no latent factors, the hard rule,
    /// C = 0.10 K and no repair. With many assets its result is not positive definite.
    /// </summary>
    /// <param name="observedFactors">K.</param>
    public static FitOptions Paper(int observedFactors) => new()
    {
        Intercept = false,
        LatentFactors = 0,
        Rule = ThresholdRule.Hard,
        Constant = 0.10 * observedFactors,
        Repair = RepairMethod.None,
    };

    /// <summary>The tail that suits the models which these options give. This allocates it.</summary>
    /// <param name="level">The confidence, such as 0.99: from 0.5 to below 1.</param>
    /// <param name="horizon">The number of periods.</param>
    public LossTail Tail(double level = 0.99, double horizon = 1) => LossTail.Of(TailDegreesOfFreedom, level, horizon);

    /// <summary>Refuses options that contradict each other, which no one property can see as it is set.</summary>
    internal void CheckTogether()
    {
        if (CrossValidate && Omega is not null)
        {
            throw new ArgumentException("Omega cannot be both given and chosen by cross-validation.");
        }

        if (ForecastHorizon is null && (Exposures is not null || Links is not null))
        {
            string given = Links is null ? nameof(Exposures) : nameof(Links);
            throw new ArgumentException($"Only a forecast takes {given}. Set ForecastHorizon too.");
        }

        string? ofTheAverage = LatentFactors != Default.LatentFactors ? nameof(LatentFactors)
            : LatentBasis != Default.LatentBasis ? nameof(LatentBasis)
            : HalfLife != Default.HalfLife ? nameof(HalfLife)
            : Rule != Default.Rule ? nameof(Rule)
            : Scale != Default.Scale ? nameof(Scale)
            : Constant != Default.Constant ? nameof(Constant)
            : CrossValidate ? nameof(CrossValidate)
            : Omega != Default.Omega ? nameof(Omega)
            : Repair != Default.Repair ? nameof(Repair)
            : null;
        if (ForecastHorizon is not null && ofTheAverage is not null)
        {
            throw new ArgumentException(
                $"{ofTheAverage} is an option of the average model. A forecast chooses its own weights, factors, cut "
                + "and repair, so leave it out, or leave out ForecastHorizon.");
        }
    }

    private static bool IsLevel(double value) => double.IsFinite(value) && value >= 0;
}
