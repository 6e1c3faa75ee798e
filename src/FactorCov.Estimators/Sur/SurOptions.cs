using static FactorCov.Option;

namespace FactorCov;

/// <summary>How the generalised least-squares system is solved. Both ways give the same answer.</summary>
public enum SurSolver
{
    /// <summary>Dense up to 4,000 coefficients, if that fits the memory budget, and otherwise iterative.</summary>
    Auto = 0,

    /// <summary>Cholesky. For N coefficients it takes 8 N^2 bytes and about N^3 / 3 flops.</summary>
    Dense = 1,

    /// <summary>Preconditioned conjugate gradients, which never form the system.</summary>
    Iterative = 2,
}

/// <summary>How to fit a system of regressions. Each value is checked when it is set.</summary>
public sealed record SurOptions
{
    /// <summary>
    /// How to estimate the residual covariance, and whether each equation has an intercept. There are no latent
    /// factors and all times count alike, so a positive latent count or a half-life is refused.
    /// </summary>
    public FitOptions Fit { get; init => field = CheckFit(value); } = FitOptions.Default;

    /// <summary>
    /// The most times that the covariance and then the coefficients are estimated. The default, 1, is two-step
    /// feasible GLS; more iterate until <see cref="Tolerance"/> is met.
    /// </summary>
    public int MaxIterations { get; init => field = Require(value, value >= 1, "1 or more"); } = 1;

    /// <summary>
    /// Iteration stops once no coefficient can have moved by more than this many of its least-squares standard errors.
    /// The default is 1e-8.
    /// </summary>
    public double Tolerance { get; init => field = Require(value, value is > 0 and < 1, "between 0 and 1"); } = 1e-8;

    /// <summary>The solver. The default chooses by size.</summary>
    public SurSolver Solver { get; init => field = Require(value, Enum.IsDefined(value), "a named solver"); }

    /// <summary>
    /// The equations that get standard errors. The default, null, means all under the dense solver, and none under
    /// the iterative one, where each costs a solve of its own.
    /// </summary>
    public IReadOnlyList<string>? StandardErrorsFor { get; init => field = value is null ? null : [.. value]; }

    private static FitOptions CheckFit(FitOptions fit) => fit switch
    {
        null => throw new ArgumentNullException(nameof(fit)),
        { LatentFactors: > 0 } => throw new ArgumentException(
            "Seemingly unrelated regression has no latent factors. Leave their number out, or make it 0."),
        { HalfLife: not null } => throw new ArgumentException(
            "Seemingly unrelated regression counts all times alike. Leave the half-life out."),
        _ => fit,
    };
}
