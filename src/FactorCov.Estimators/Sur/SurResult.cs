namespace FactorCov;

/// <summary>A fitted system of regressions.</summary>
public sealed class SurResult
{
    internal SurResult(SurCoefficient[] coefficients, FactorModel residualModel) =>
        (Coefficients, ResidualModel) = (coefficients.AsReadOnly(), residualModel);

    /// <summary>Equation after equation, in the order given: the intercept, then the regressors.</summary>
    public IReadOnlyList<SurCoefficient> Coefficients { get; }

    /// <summary>
    /// The residual covariance S whose inverse weighted the estimates, as a model with no factors and one asset for
    /// each equation. Its diagnostics and warnings say what was thresholded and repaired.
    /// </summary>
    public FactorModel ResidualModel { get; }

    /// <summary>The times that the covariance and then the coefficients were estimated.</summary>
    public int Iterations { get; internal init; }

    /// <summary>
    /// A bound on how far the last iteration moved any coefficient, in its least-squares standard errors.
    /// </summary>
    public double LastChange { get; internal init; }

    /// <summary>Whether iteration met the tolerance. Null if none was asked for.</summary>
    public bool? Converged { get; internal init; }

    /// <summary>The solver that was used: never <see cref="SurSolver.Auto"/>.</summary>
    public SurSolver Solver { get; internal init; }

    /// <summary>The conjugate-gradient steps that gave the estimates. Null under the dense solver.</summary>
    public int? SolverSteps { get; internal init; }

    /// <summary>The relative residual that those steps left, at most 1e-12. Null under the dense solver.</summary>
    public double? SolverResidual { get; internal init; }
}

/// <summary>One coefficient of one equation.</summary>
public readonly record struct SurCoefficient
{
    /// <summary>The equation's name.</summary>
    public string Equation { get; internal init; }

    /// <summary><c>intercept</c>, or the regressor's name.</summary>
    public string Term { get; internal init; }

    /// <summary>The feasible generalised least-squares estimate.</summary>
    public double Estimate { get; internal init; }

    /// <summary>
    /// The root of its entry on the diagonal of inv(X' (inv(S) kron I) X). Null for an equation that
    /// <see cref="SurOptions.StandardErrorsFor"/> leaves out.
    /// </summary>
    public double? StandardError { get; internal init; }

    /// <summary>The estimate over its standard error, if it has one.</summary>
    public double? TStatistic => Estimate / StandardError;

    /// <summary>The estimate from least squares on this equation alone.</summary>
    public double LeastSquaresEstimate { get; internal init; }

    /// <summary>Its usual standard error, with divisor T less the equation's number of coefficients.</summary>
    public double LeastSquaresStandardError { get; internal init; }
}
