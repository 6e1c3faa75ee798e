namespace FactorCov.Properties;

/// <summary>The recipe of a random market. About half have more assets than days.</summary>
public sealed record MarketCase(int Assets, int Days, int Factors, Tails Tails, int Seed)
{
    /// <summary>A second stream, for whatever else a property draws.</summary>
    public Random Random() => new(Seed + 1);

    public (Matrix<double> Returns, Matrix<double> Factors) Data() =>
        Draw.Market(Assets, Days, Factors, Tails, new Random(Seed));

    /// <summary>Holds a given count of latent factors to what this market has room for.</summary>
    public FitOptions Limit(FitOptions options) =>
        options.LatentFactors > Assets / 4 ? options with { LatentFactors = Assets / 4 } : options;

    public FactorModel Fit(FitOptions options)
    {
        (Matrix<double> returns, Matrix<double> factors) = Data();
        return Dense.Fit(returns, factors, Limit(options));
    }
}

/// <summary>The recipe of an input to the sweep kernel.</summary>
public sealed record SweepShape(int Count, int Length, Tails Tails, bool Adaptive, bool Weighted, int Seed);
