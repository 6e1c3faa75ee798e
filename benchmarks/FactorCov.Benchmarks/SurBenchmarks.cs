using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// Feasible GLS over 250 times, with an intercept and four regressors in each equation. The two smaller systems are
/// solved densely, 800 equations being the most that are; the largest is solved by conjugate gradients.
/// </summary>
public class SurBenchmarks : Suite
{
    private const int Times = 250, Regressors = 4, GroupSize = 5;
    private const double Correlation = 0.6;

    private static readonly SurOptions Options = new()
    {
        Fit = new FitOptions { Threads = Setting.Threads, Backend = DenseBackend.Managed },
        StandardErrorsFor = [],
    };

    private SurEquation[] _system = [];

    [Params(100, 800, 2_000)]
    public int Equations { get; set; }

    [GlobalSetup]
    public void Setup() => _system = [.. Enumerable.Range(0, Equations).Select(Draw)];

    [Benchmark]
    public SurResult Estimates() => Sur.Fit(_system, Options);

    [Benchmark]
    public SurResult WithErrorsOfOneEquation() =>
        Sur.Fit(_system, Options with { StandardErrorsFor = [_system[0].Name] });

    private static SurEquation Draw(int index)
    {
        double[] response = Setting.Normals(Times, seed: 3 * index);
        double[] shared = Setting.Normals(Times, seed: (3 * (index / GroupSize)) + 1);
        Panel regressors = new(Setting.Normals(Regressors * Times, seed: (3 * index) + 2), ["a", "b", "c", "d"]);
        TensorPrimitives.MultiplyAdd(shared, Math.Sqrt(Correlation / (1 - Correlation)), response, response);
        for (int k = 0; k < Regressors; k++)
        {
            TensorPrimitives.Add(response, regressors.Series(k), response);
        }

        return new SurEquation(FormattableString.Invariant($"e{index}"), response, regressors);
    }
}
