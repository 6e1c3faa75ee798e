namespace FactorCov.Native;

internal enum Part
{
    Covariance,
    Precision,
    Loadings,
    FactorCovariance,
    Variances,
    ResidualVariances,
    Intercepts,
}

internal struct CModelInfo : IGrowing
{
    public long Assets, Factors, ObservedFactors, Pairs, Days, Forecast, IsInvertible;
    public double DegreesOfFreedom;

    public static int FirstSize => 64;
}

internal struct CPair
{
    public int Asset, Other;
    public double Covariance;
}

internal unsafe struct CShock
{
    public ShockTarget Target;
    public byte* Name;
    public double Move;
}

internal struct CDay
{
    public long ModelId;
    public double MarketScale, RestScale, Surprise;
    public int Quotes, Outliers;

    public static CDay Of(DaySoFar day) => new()
    {
        ModelId = day.ModelId ^ Engine.Salt,
        MarketScale = day.MarketScale,
        RestScale = day.RestScale,
        Surprise = day.Surprise,
        Quotes = day.Quotes,
        Outliers = day.Outliers,
    };

    /// <summary>C can write to it, and scales that no measurement gives could open the gate.</summary>
    public readonly DaySoFar Read() => MarketScale is > 0.5 and < 1e100 && RestScale is >= 1 and < 1e100
        ? new DaySoFar { ModelId = ModelId ^ Engine.Salt, MarketScale = MarketScale, RestScale = RestScale }
        : throw new ArgumentException("Its scales did not come from measuring a day.", "day");
}
