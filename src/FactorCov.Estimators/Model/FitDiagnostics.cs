namespace FactorCov;

/// <summary>What a fit was given, what it chose, and what it had to repair.</summary>
public readonly record struct FitDiagnostics
{
    /// <summary>The number of days.</summary>
    public int Observations { get; internal init; }

    /// <summary>The number of equally weighted days that the weighted ones are worth: the T in omega.</summary>
    public double EffectiveObservations { get; internal init; }

    /// <summary>The first day, if the data had dates.</summary>
    public DateTime? FirstDate { get; internal init; }

    /// <summary>The last day, if the data had dates.</summary>
    public DateTime? LastDate { get; internal init; }

    /// <summary>The periods ahead that the model forecasts, or null if it is the average of its days.</summary>
    public int? ForecastHorizon { get; internal init; }

    /// <summary>The degrees of freedom of the Student-t tail that suits the model, or null for a normal one.</summary>
    public double? TailDegreesOfFreedom { get; internal init; }

    /// <summary>The threshold rule.</summary>
    public ThresholdRule Rule { get; internal init; }

    /// <summary>The scale of the cut.</summary>
    public ThresholdScale Scale { get; internal init; }

    /// <summary>C, as given or as cross-validation chose it. Null if omega was given instead.</summary>
    public double? Constant { get; internal init; }

    /// <summary>Omega as the options set it.</summary>
    public double OmegaBeforeRepair { get; internal init; }

    /// <summary>The omega of the model, which a repair may have raised.</summary>
    public double Omega { get; internal init; }

    /// <summary>The number of pairs of assets with a residual covariance other than 0.</summary>
    public int KeptPairs { get; internal init; }

    /// <summary>
    /// The smallest eigenvalue of the residual correlation matrix before any repair. It is good to 1e-9 near or
    /// below the floor, and to about 1e-5 above it, where it decides nothing.
    /// </summary>
    public double SmallestEigenvalue { get; internal init; }

    /// <summary>The floor that the eigenvalue was held against.</summary>
    public double EigenvalueFloor { get; internal init; }

    /// <summary>The repair that was made, or <see cref="RepairMethod.None"/> if none was.</summary>
    public RepairMethod Repair { get; internal init; }

    /// <summary>Whether a repair was made.</summary>
    public bool Repaired => Repair != RepairMethod.None;

    /// <summary>What the off-diagonal residual covariances were multiplied by: 1 unless they were shrunk.</summary>
    public double Shrinkage { get; internal init; }

    /// <summary>The name of the dense back end that the fit used.</summary>
    public string Backend { get; internal init; }

    /// <summary>The width of the vector registers that the fit used, or 0 if it had none.</summary>
    public int VectorBits { get; internal init; }
}
