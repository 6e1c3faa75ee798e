using BenchmarkDotNet.Attributes;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>The sweep, with its packing and its cut, against only the two products that it needs from BLAS.</summary>
public class SweepBenchmarks : Suite
{
    private readonly Matrix _product = new();
    private SweepWork _work = null!;

    [Params(2_000, 5_000)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _work = Own(new SweepWork(Assets, Setting.Threads));
        _product.Resize(Assets, Assets);
    }

    [Benchmark(Baseline = true)]
    public void TwoDsyrk()
    {
        Blas.Syrk(_work.Residuals, _product.Span);
        Blas.Syrk(_work.Residuals, _product.Span);
    }

    [Benchmark]
    public int Exact() => _work.Sweep(screen: false);

    [Benchmark]
    public int Screened() => _work.Sweep(screen: true);
}

/// <summary>Low cuts, at which from a thirtieth to a third of all pairs survive and screening stops paying.</summary>
public class CrowdedSweepBenchmarks : Suite
{
    private SweepWork _work = null!;

    [Params(0.35, 0.6, 0.7, 0.8)]
    public double Constant { get; set; }

    [GlobalSetup]
    public void Setup() => _work = Own(new SweepWork(2_000, Setting.Threads));

    [Benchmark(Baseline = true)]
    public int Exact() => _work.Sweep(screen: false, Constant);

    [Benchmark]
    public int Screened() => _work.Sweep(screen: true, Constant);
}
