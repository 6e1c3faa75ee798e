namespace FactorCov;

/// <summary>The wall-clock time of each step of a fit.</summary>
public readonly record struct FitTimings
{
    internal FitTimings(
        TimeSpan regression,
        TimeSpan latentFactors,
        TimeSpan crossValidation,
        TimeSpan sweep,
        TimeSpan repair,
        TimeSpan assembly)
    {
        (Regression, LatentFactors, CrossValidation) = (regression, latentFactors, crossValidation);
        (Sweep, Repair, Assembly) = (sweep, repair, assembly);
    }

    /// <summary>Checking the data, and regressing on the observed factors or preparing a forecast's series.</summary>
    public TimeSpan Regression { get; internal init; }

    /// <summary>Finding the latent factors and regressing them out.</summary>
    public TimeSpan LatentFactors { get; }

    /// <summary>Choosing the constant, or a forecast's cross-fit.</summary>
    public TimeSpan CrossValidation { get; }

    /// <summary>The sweep over all pairs, with its packing, and a forecast's search for twins.</summary>
    public TimeSpan Sweep { get; }

    /// <summary>
    /// The threshold rule, the smallest eigenvalue, any repair, and the ordering of the sparse factor.
    /// </summary>
    public TimeSpan Repair { get; }

    /// <summary>A forecast's variances, the Cholesky factorisations and the rest of the Woodbury formula.</summary>
    public TimeSpan Assembly { get; }
}
