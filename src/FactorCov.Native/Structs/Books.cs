namespace FactorCov.Native;

internal struct CLimits : IGrowing
{
    public nuint Size;
    public double ValueAtRisk, Gross, Net, Position, OrderSize, Level, Horizon, DegreesOfFreedom;

    public static int FirstSize => 72;

    public static CLimits Defaults => new()
    {
        ValueAtRisk = double.PositiveInfinity,
        Gross = double.PositiveInfinity,
        Net = double.PositiveInfinity,
        Position = double.PositiveInfinity,
        OrderSize = double.PositiveInfinity,
        Level = 0.99,
        Horizon = 1,
        DegreesOfFreedom = Arguments.Auto,
    };

    public readonly BookLimits Read(double? usualFreedom) => new()
    {
        ValueAtRisk = ValueAtRisk,
        Gross = Gross,
        Net = Net,
        Position = Position,
        OrderSize = OrderSize,
        Tail = Tails.Of(
            DegreesOfFreedom == Arguments.Auto ? usualFreedom : Arguments.UnlessInfinite(DegreesOfFreedom),
            Level,
            Horizon),
    };
}

internal struct CDecision(OrderDecision decision)
{
    public double Largest = decision.Largest;
    public OrderVerdict Verdict = decision.Verdict;
    public int Level = decision.Level, Exposure = decision.Exposure;
}

internal struct CBookInfo : IGrowing
{
    public double Variance, WorstVariance, ValueAtRisk, WorstValueAtRisk;

    public static int FirstSize => 32;
}

internal struct CPosition
{
    public long Asset;
    public double Amount, Risk;
}

internal struct COrder
{
    public long Id, Asset;
    public double Remaining;
}

internal unsafe struct CRange
{
    public byte* Exposure;
    public double Minimum, Maximum;

    /// <summary>Refills a list, which allocates nothing while the names are known and it has room.</summary>
    public static List<ExposureLimit> Read(ReadOnlySpan<CRange> ranges, Exposures? exposures, List<ExposureLimit> list)
    {
        list.Clear();
        foreach (CRange range in ranges)
        {
            list.Add(new(Text.Read(range.Exposure, nameof(Exposure), exposures?.Names), range.Minimum, range.Maximum));
        }

        return list;
    }
}
