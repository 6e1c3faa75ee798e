using BenchmarkDotNet.Attributes;
using CSparse;
using CSparse.Storage;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>
/// Dense Cholesky on each back end, and by each library's own threaded routine. All include copying the matrix in.
/// </summary>
public class DenseCholeskyBenchmarks : Suite
{
    private readonly Matrix _work = new();
    private Matrix _matrix = null!;
    private Action _factor = null!;

    public static IEnumerable<string> Ways =>
        Setting.BackendNames.Concat(Setting.BackendNames.Skip(1).Select(name => $"{name} dpotrf"));

    [Params(500, 2_000)]
    public int Order { get; set; }

    [ParamsSource(nameof(Ways))]
    public string Way { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _matrix = Setting.Definite(Order);
        WorkerTeam team = Own(new WorkerTeam(Setting.Threads));
        DenseBackend backend = Setting.Backend(Way);
        MklCholesky? mkl = Setting.MklPath is string path ? new(path) : null;
        _factor = Way switch
        {
            "openblas dpotrf" => () => Blas.Potrf(_work.Span),
            "mkl dpotrf" => () => mkl!.Factor(_work.Span),
            _ => () => Guard.That(DenseCholesky.Factor(_work.Span, backend, team).IsProven),
        };
    }

    [Benchmark]
    public void Factor()
    {
        _work.Assign(_matrix.View);
        _factor();
    }
}

/// <summary>Ordering and factoring a fitted residual covariance.</summary>
public class SparseCholeskyBenchmarks : Suite
{
    private readonly SparseCholesky _cholesky = new();
    private SparseSymmetric _matrix = null!;
    private CompressedColumnStorage<double> _rival = null!;
    private WorkerTeam _team = null!;

    [Params(2_000, 5_000)]
    public int Assets { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _team = Own(new WorkerTeam(Setting.Threads));
        _matrix = Own(new FitWork(SimulatedMarket.Sectors(Assets), Setting.Soft)).Fit().State.Residual;
        _rival = CompressedColumnStorage<double>.OfIndexed(
            Assets,
            Assets,
            from row in Enumerable.Range(0, Assets)
            from column in _matrix.Columns(row).ToArray().Append(row)
            select (row, column, _matrix[row, column]));
    }

    [Benchmark(Baseline = true)]
    public int CSparseRival() =>
        CSparse.Double.Factorization.SparseCholesky.Create(_rival, ColumnOrdering.MinimumDegreeAtPlusA).NonZerosCount;

    [Benchmark]
    public void Supernodal() => Guard.That(
        _cholesky.Shape.TryAnalyze(_matrix, long.MaxValue, _team.Scratch)
        && _cholesky.Factor(_matrix, _matrix.Diagonal, DenseBackend.Managed, _team).IsProven);
}
