using BenchmarkDotNet.Attributes;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>The checks of the data, as a share of the fit that includes them.</summary>
public class CheckBenchmarks : Suite
{
    private readonly DataChecks _checks = new();
    private readonly List<FitWarning> _warnings = [];
    private Panel _returns = null!;
    private Panel? _factors;
    private WorkerTeam _team = null!;
    private FitWork _work = null!;

    [GlobalSetup]
    public void Setup()
    {
        (_returns, _factors) = Setting.Market();
        (_team, _work) = (Own(new WorkerTeam(Setting.Threads)), Own(new FitWork(_returns, _factors, Setting.Soft)));
    }

    [Benchmark(Baseline = true)]
    public FactorModel Fit() => _work.Fit();

    [Benchmark]
    public void Checks()
    {
        _warnings.Clear();
        _checks.Run(Sample.Of(_returns, _factors), Setting.Soft, _warnings, _team);
    }
}
