using FactorCov.Kernels;
using static FactorCov.Native.Arguments;

namespace FactorCov.Native;

internal enum Layout
{
    RowMajor,
    ColumnMajor,
}

internal unsafe struct CPanel
{
    public double* Values;
    public nuint Days, Series;
    public byte** Names;
    public long* Times;
    public Layout Layout;
}

internal unsafe struct CLink
{
    public byte* Asset, Parent;
    public double Weight, SpreadVolatility;

    public readonly AssetLink Read() =>
        new(Text.Read(Asset, "links"), Text.Read(Parent, "links"), Weight)
        {
            SpreadVolatility = UnlessAuto(SpreadVolatility),
        };
}

internal unsafe struct CFitOptions : IGrowing
{
    public nuint Size;
    public int Forecast, Threads, Intercept, MinimumHistory;
    public long MemoryBudget;
    public double EigenvalueFloor;
    public Handle<OpenExposures> Exposures;
    public CLink* Links;
    public nuint LinkCount;
    public int LatentFactors, CrossValidate;
    public LatentBasis LatentBasis;
    public ThresholdRule Rule;
    public ThresholdScale Scale;
    public RepairMethod Repair;
    public double HalfLife, Constant, Omega;

    public static int FirstSize => 112;

    /// <summary>Those of C#, but for the forecast, which is what a new caller most likely wants.</summary>
    public static CFitOptions Defaults => new()
    {
        Forecast = 21,
        Threads = FitOptions.Default.Threads,
        Intercept = 1,
        MinimumHistory = Auto,
        MemoryBudget = FitOptions.Default.MemoryBudget,
        EigenvalueFloor = FitOptions.Default.EigenvalueFloor,
        LatentFactors = Auto,
        HalfLife = double.PositiveInfinity,
        Constant = FitOptions.Default.Constant,
        Omega = Auto,
    };

    /// <summary>Null stands for the defaults.</summary>
    public static FitOptions Read(CFitOptions* options) =>
        (options is null ? Defaults : Sized.Read(options, Defaults, nameof(options))).Read();

    private readonly FitOptions Read()
    {
        FitOptions options = new()
        {
            // Another BLAS in the host would bring its own threads, and the bits would depend on what is installed.
            Backend = DenseBackend.Managed,
            ForecastHorizon = Option.Require(Forecast, Forecast >= 0, "0 or more", nameof(Forecast)) is > 0
                ? Forecast
                : null,
            Threads = Threads,
            Intercept = Intercept != 0,
            MinimumHistory = UnlessAuto(MinimumHistory),
            MemoryBudget = MemoryBudget,
            EigenvalueFloor = EigenvalueFloor,
            Exposures = Exposures.Optional(nameof(Exposures))?.Value,
            Links = LinkCount == 0
                ? null
                : new AssetLinks(Many(Links, LinkCount, nameof(Links)).ToArray().Select(link => link.Read())),
            LatentFactors = UnlessAuto(LatentFactors),
            CrossValidate = CrossValidate != 0,
            LatentBasis = LatentBasis,
            Rule = Rule,
            Scale = Scale,
            Repair = Repair,
            HalfLife = UnlessInfinite(HalfLife),
            Constant = Constant,
            Omega = UnlessAuto(Omega),
        };
        options.CheckTogether();
        return options;
    }
}

internal struct CRollingInfo : IGrowing
{
    public long Assets, Factors, Days, LastTime, Version;

    public static int FirstSize => 40;
}
