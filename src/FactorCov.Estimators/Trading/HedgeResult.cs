namespace FactorCov;

/// <summary>What a hedge achieves. The variances are per period.</summary>
/// <param name="Count">The number of instruments in it.</param>
/// <param name="VarianceBefore">That of the portfolio alone.</param>
/// <param name="Variance">That of the portfolio with the hedge added.</param>
public readonly record struct HedgeResult(int Count, double VarianceBefore, double Variance)
{
    /// <summary>The square root of <see cref="VarianceBefore"/>.</summary>
    public double VolatilityBefore => Math.Sqrt(VarianceBefore);

    /// <summary>The square root of <see cref="Variance"/>.</summary>
    public double Volatility => Math.Sqrt(Variance);
}
