namespace FactorCov;

/// <summary>A portfolio's variance by source.</summary>
public readonly record struct VarianceSplit
{
    internal VarianceSplit(double observed, double latent, double residual) =>
        (Observed, Latent, Residual) = (observed, latent, residual);

    /// <summary>The part from the observed factors.</summary>
    public double Observed { get; }

    /// <summary>The part from the latent factors.</summary>
    public double Latent { get; }

    /// <summary>w' S w.</summary>
    public double Residual { get; }

    /// <summary>The sum of the three.</summary>
    public double Total => Observed + Latent + Residual;
}
