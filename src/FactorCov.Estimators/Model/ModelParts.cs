namespace FactorCov;

/// <summary>
/// The parts of a model made elsewhere, Sigma = B F B' + S, per period. <see cref="FactorModel.FromParts"/> checks
/// them.
/// </summary>
public sealed record ModelParts
{
    /// <summary>The names of the p assets.</summary>
    public required IReadOnlyList<string> Assets { get; init; }

    /// <summary>
    /// The names of the K factors. They count as observed, but for any <c>latent1</c>, <c>latent2</c> and so on at the
    /// end.
    /// </summary>
    public required IReadOnlyList<string> Factors { get; init; }

    /// <summary>B: a row of K loadings for each asset.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Loadings { get; init; }

    /// <summary>F: K rows of K. It must be symmetric and positive semi-definite, and may be singular.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> FactorCovariance { get; init; }

    /// <summary>The diagonal of S: variances, not volatilities. One may be 0.</summary>
    public required IReadOnlyList<double> ResidualVariances { get; init; }

    /// <summary>The entries of S off its diagonal, by the assets' indices. Either order of a pair sets both.</summary>
    public IReadOnlyList<(int Asset, int Other, double Covariance)> ResidualCovariances { get; init; } = [];

    /// <summary>
    /// Those of the Student-t that <see cref="FactorModel.Tail"/> is to give, or null for a normal tail.
    /// </summary>
    public double? TailDegreesOfFreedom { get; init; }
}
