using BenchmarkDotNet.Attributes;
using FactorCov.Kernels;
using FactorCov.MathNet;
using MathNet.Numerics.LinearAlgebra;

namespace FactorCov.Benchmarks;

/// <summary>
/// The whole fit, with its repair check and factorisation, against the least that BLAS could do it in.
/// </summary>
public class FitBenchmarks : Suite
{
    private readonly Matrix _product = new(), _residual = new();
    private SimulatedMarket _market = null!;
    private FitWork _work = null!;

    [Params(500, 2_000, 5_000)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _market = SimulatedMarket.Sectors(Assets, Setting.Days);
        _work = Own(new FitWork(_market, Setting.Soft));
        _product.Resize(Assets, Assets);
        _residual.Resize(Assets, Assets).SetIdentity();
    }

    /// <summary>No regression and no cut. The identity is its own factor, so it need not be copied in again.</summary>
    [Benchmark(Baseline = true)]
    public void TwoDsyrkAndDpotrf()
    {
        Blas.Syrk(_market.Returns.Values, _product.Span);
        Blas.Syrk(_market.Returns.Values, _product.Span);
        Blas.Potrf(_residual.Span);
    }

    [Benchmark]
    public FactorModel Fit() => _work.Fit();

    [Benchmark]
    public FactorModel FitAllocating() => FactorModel.Fit(_market.Returns, _market.Factors, Setting.Soft);
}

public class MathNetFitBenchmarks : Suite
{
    private Matrix<double> _returns = null!, _factors = null!;
    private FitWork _work = null!;

    [Params(500, 2_000)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(Assets, Setting.Days);
        (_returns, _factors, _work) =
            (market.Returns.ToMatrix(), market.Factors.ToMatrix(), Own(new FitWork(market, Setting.Soft)));
    }

    [Benchmark(Baseline = true)]
    public object Obvious() => ObviousFit.Run(_returns, _factors);

    [Benchmark]
    public FactorModel Fit() => _work.Fit();
}

/// <summary>These differ little, so the first must not be left with the runtime's recompiling.</summary>
[WarmupCount(25)]
public class BackendFitBenchmarks : Suite
{
    private FitWork _work = null!;

    public static IEnumerable<string> Backends => Setting.BackendNames;

    [ParamsSource(nameof(Backends))]
    public string Backend { get; set; } = "";

    [GlobalSetup]
    public void Setup() =>
        _work = Own(
            new FitWork(
                SimulatedMarket.Sectors(2_000, Setting.Days),
                Setting.Soft with { Backend = Setting.Backend(Backend) }));

    [Benchmark]
    public FactorModel Fit() => _work.Fit();
}

public class LargeFitBenchmarks : Suite
{
    private FitWork _work = null!;

    [Params(2_000, 20_000, 50_000)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Setup() => _work = Own(new FitWork(SimulatedMarket.Sectors(Assets, Setting.Days), Setting.Soft));

    [Benchmark]
    public FactorModel Fit() => _work.Fit();
}

/// <summary>Fits as users run them, on <see cref="Setting.Market"/>.</summary>
public class MarketFitBenchmarks : Suite
{
    private FitWork _average = null!, _forecast = null!, _crossValidation = null!;

    [Params(false, true)]
    public bool AddedGaps { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        returns = AddedGaps ? Setting.WithGaps(returns) : returns;
        _average = Own(new FitWork(returns, factors, Setting.Default));
        _forecast = Own(new FitWork(returns, factors, Setting.Default with { ForecastHorizon = 21 }));
        _crossValidation = Own(new FitWork(returns, factors, Setting.Default with { CrossValidate = true }));
    }

    [Benchmark]
    public FactorModel Average() => _average.Fit();

    [Benchmark]
    public FactorModel Forecast() => _forecast.Fit();

    [Benchmark]
    public FactorModel CrossValidated() => _crossValidation.Fit();
}
