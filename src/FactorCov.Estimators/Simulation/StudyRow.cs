namespace FactorCov;

/// <summary>How far one estimator was from the true Sigma, over the draws at one number of assets.</summary>
public readonly record struct StudyRow
{
    /// <summary>The number of assets, p.</summary>
    public int Assets { get; internal init; }

    /// <summary><c>factorcov</c>, <c>paper</c>, <c>strict</c> or <c>sample</c>.</summary>
    public string Estimator { get; internal init; }

    /// <summary>||Sigma^(-1/2) (estimate - Sigma) Sigma^(-1/2)||_F / sqrt(p).</summary>
    public StudyError SigmaNorm { get; internal init; }

    /// <summary>The largest absolute entry of estimate - Sigma.</summary>
    public StudyError MaxNorm { get; internal init; }

    /// <summary>
    /// The largest absolute eigenvalue of inv(estimate) - inv(Sigma). An indefinite estimate is inverted like any
    /// other. Null if the estimate was singular in any draw, since the rest would be a flattering selection.
    /// </summary>
    public StudyError? InverseNorm { get; internal init; }

    /// <summary>The share of the draws in which the estimate was positive definite.</summary>
    public double DefiniteShare { get; internal init; }
}

/// <summary>One norm of an estimator's error, summed up over the draws.</summary>
public readonly record struct StudyError
{
    /// <summary>The mean.</summary>
    public double Mean { get; private init; }

    /// <summary>The standard deviation, with divisor draws - 1. Null if there was only one draw.</summary>
    public double? StandardDeviation { get; private init; }

    internal static StudyError Of(double[] errors)
    {
        double mean = errors.Average(), squares = errors.Sum(error => (error - mean) * (error - mean));
        return new StudyError
        {
            Mean = mean,
            StandardDeviation = errors.Length > 1 ? Math.Sqrt(squares / (errors.Length - 1)) : null,
        };
    }
}
