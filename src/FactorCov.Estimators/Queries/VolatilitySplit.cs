namespace FactorCov;

/// <summary>A portfolio's volatility, as the part that some <see cref="Exposures"/> name and the rest.</summary>
public readonly record struct VolatilitySplit
{
    internal VolatilitySplit(double named, double total) => (Named, Total) = (named, total);

    /// <summary>The sum of the exposures' contributions.</summary>
    public double Named { get; }

    /// <summary>What comes from the choice of assets within the exposures.</summary>
    public double Unnamed => Total - Named;

    /// <summary>The volatility.</summary>
    public double Total { get; }
}
