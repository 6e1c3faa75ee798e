namespace FactorCov;

/// <summary>
/// How well the day so far predicted one kind of portfolio from each open to the next, beside the model alone. Days are
/// ranked by their <see cref="DaySoFar.Surprise"/>, and a bias is as in <see cref="PortfolioScore.Bias"/>.
/// </summary>
public sealed class MorningScore
{
    internal MorningScore()
    {
    }

    /// <summary>The number of opens that were judged.</summary>
    public int Days { get; internal init; }

    /// <summary>The bias on the tenth of them with the wildest start.</summary>
    public double WildBias { get; internal init; }

    /// <summary>The same for the model alone.</summary>
    public double WildBiasWithout { get; internal init; }

    /// <summary>The bias on the calmer half.</summary>
    public double CalmBias { get; internal init; }

    /// <summary>The same for the model alone.</summary>
    public double CalmBiasWithout { get; internal init; }

    /// <summary>The mean gain in the normal log-likelihood of a return, over all the days. Above 0 is better.</summary>
    public double LikelihoodGain { get; internal init; }
}
