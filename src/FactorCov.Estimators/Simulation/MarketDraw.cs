namespace FactorCov;

/// <summary>What a market generator fills in. Matrices are column-major.</summary>
internal sealed class MarketDraw
{
    public const int FactorCount = 3;

    public MarketDraw(int assets, int days)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(assets, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(days, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(days, Array.MaxLength / Math.Max(assets, FactorCount));
        (Assets, Days) = (assets, days);
        (Factors, Residuals) = (new double[days * FactorCount], new double[days * assets]);
        (Loadings, ResidualVariances) = (new double[assets * FactorCount], new double[assets]);
        Sectors = new string?[assets];
    }

    public int Assets { get; }

    public int Days { get; }

    /// <summary>The assets' names, or null to number them.</summary>
    public string[]? Names { get; set; }

    public DateTime[]? Dates { get; set; }

    /// <summary>Each asset's sector, if it has one.</summary>
    public string?[] Sectors { get; }

    /// <summary>Days by factors.</summary>
    public double[] Factors { get; }

    /// <summary>Days by assets. The market adds the factors' part to it in place.</summary>
    public double[] Residuals { get; }

    /// <summary>Assets by factors.</summary>
    public double[] Loadings { get; }

    public double[] FactorCovariance { get; } = new double[FactorCount * FactorCount];

    public double[] ResidualVariances { get; }

    public List<(int First, int Second, double Covariance)> ResidualPairs { get; } = [];

    public Span<double> Residual(int asset) => Residuals.AsSpan(asset * Days, Days);
}
