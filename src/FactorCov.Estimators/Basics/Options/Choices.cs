namespace FactorCov;

// Model files store these values, so each keeps its number for good.

/// <summary>What is kept of a residual covariance s whose size reaches the cut c. Smaller ones become 0.</summary>
public enum ThresholdRule
{
    /// <summary>s (1 - (c / |s|)^3): continuous, and nearly unbiased for strong pairs.</summary>
    AdaptiveLasso = 0,

    /// <summary>s itself. The result is seldom positive definite without repair.</summary>
    Hard = 1,

    /// <summary>sign(s) (|s| - c).</summary>
    Soft = 2,

    /// <summary>Soft up to 2c, s above 3.7c, and linear in between.</summary>
    Scad = 3,
}

/// <summary>What omega is multiplied by to give a pair's cut.</summary>
public enum ThresholdScale
{
    /// <summary>The standard deviation over time of the product of the two residuals.</summary>
    Adaptive = 0,

    /// <summary>The product of their standard deviations, so that omega is a cut on correlation.</summary>
    Correlation = 1,
}

/// <summary>What to do when the residual correlation matrix has an eigenvalue m below the floor.</summary>
public enum RepairMethod
{
    /// <summary>Multiply the off-diagonal entries by (1 - floor) / (1 - m). Variances and sparsity stay.</summary>
    Shrink = 0,

    /// <summary>Raise omega until the floor holds.</summary>
    Raise = 1,

    /// <summary>Nothing. If the matrix is indefinite, whatever needs the inverse refuses.</summary>
    None = 2,
}

/// <summary>The matrix whose principal components are the latent factors.</summary>
public enum LatentBasis
{
    /// <summary>The residuals' correlation matrix, so that every asset counts alike.</summary>
    Correlation = 0,

    /// <summary>The residuals' covariance matrix, as in POET.</summary>
    Covariance = 1,
}
