namespace FactorCov.Native;

internal enum Role
{
    Binding,
    Breached,
    Conflicting,
}

internal unsafe struct CProblem : IGrowing
{
    public nuint Size;
    public double* ExpectedReturns, Benchmark, Holdings, Costs, BorrowFees;
    public double* MinimumWeights, MaximumWeights, MinimumActiveWeights, MaximumActiveWeights;
    public double RiskAversion, Cost, HoldingPeriod;
    public double MinimumNet, MaximumNet, MinimumWeight, MaximumWeight, MaximumActiveWeight;
    public double MaximumGross, MaximumTurnover, MaximumVolatility, MaximumExposure, MaximumActiveExposure;
    public Handle<OpenExposures> Exposures;
    public CRange* Limits, ActiveLimits;
    public nuint LimitCount, ActiveLimitCount;
    public long Soften;

    public static int FirstSize => 232;

    public static CProblem Defaults => new()
    {
        RiskAversion = 1,
        HoldingPeriod = 1,
        MinimumNet = double.NegativeInfinity,
        MaximumNet = double.PositiveInfinity,
        MinimumWeight = double.NegativeInfinity,
        MaximumWeight = double.PositiveInfinity,
        MaximumActiveWeight = double.PositiveInfinity,
        MaximumGross = double.PositiveInfinity,
        MaximumTurnover = double.PositiveInfinity,
        MaximumVolatility = double.PositiveInfinity,
        MaximumExposure = double.PositiveInfinity,
        MaximumActiveExposure = double.PositiveInfinity,
    };

    /// <summary>All but the exposures and their ranges. The vectors stay in the caller's memory.</summary>
    public readonly RebalanceProblem Read(int assets) => new()
    {
        ExpectedReturns = Borrowed.At(ExpectedReturns, assets),
        Benchmark = Borrowed.At(Benchmark, assets),
        Holdings = Borrowed.At(Holdings, assets),
        Costs = Borrowed.At(Costs, assets),
        BorrowFees = Borrowed.At(BorrowFees, assets),
        MinimumWeights = Borrowed.At(MinimumWeights, assets),
        MaximumWeights = Borrowed.At(MaximumWeights, assets),
        MinimumActiveWeights = Borrowed.At(MinimumActiveWeights, assets),
        MaximumActiveWeights = Borrowed.At(MaximumActiveWeights, assets),
        RiskAversion = RiskAversion,
        Cost = Cost,
        HoldingPeriod = HoldingPeriod,
        MinimumNet = MinimumNet,
        MaximumNet = MaximumNet,
        Net = MinimumNet == MaximumNet ? MinimumNet : null,
        MinimumWeight = MinimumWeight,
        MaximumWeight = MaximumWeight,
        MaximumActiveWeight = MaximumActiveWeight,
        MaximumGross = MaximumGross,
        MaximumTurnover = MaximumTurnover,
        MaximumVolatility = MaximumVolatility,
        MaximumExposure = MaximumExposure,
        MaximumActiveExposure = MaximumActiveExposure,
        Soften = (SoftLimits)int.CreateSaturating(Soften),
    };
}

internal struct CRebalancerInfo : IGrowing
{
    public double Objective, Volatility, Turnover, Gross;

    public static int FirstSize => 32;
}

internal struct CConstraint
{
    public double Bound, ShadowPrice, Breach;
    public Role Role;
    public RebalanceLimitKind Kind;
    public int Index;
}
