using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>Queries on the default model of <see cref="Setting.Market"/>, on one thread, against BLAS on two.</summary>
public class QueryBenchmarks
{
    private const int Batch = 96;

    private readonly Matrix _covariance = new(), _factor = new();
    private FactorModel _model = null!;
    private BookWork _book = null!;
    private double[] _weights = [], _result = [], _portfolios = [];

    [GlobalSetup]
    public void Setup()
    {
        (Panel returns, Panel? factors) = Setting.Market();
        _model = FactorModel.Fit(returns, factors);
        int assets = _model.Assets.Count;
        (_book, _weights, _result, _portfolios) =
            (new(_model), Setting.Normals(assets), new double[assets], Setting.Normals(Batch * assets));
        double[] dense = new double[assets * assets];
        _model.CopyCovarianceTo(dense);
        _covariance.Assign(new MatrixView(dense, assets, assets));
        _factor.Assign(_covariance.View);
        Blas.Potrf(_factor.Span);
    }

    [Benchmark]
    public double Dsymv()
    {
        Blas.Symv(_covariance.View, _weights, _result);
        return TensorPrimitives.Dot<double>(_weights, _result);
    }

    [Benchmark]
    public double Variance() => _model.Variance(_weights);

    [Benchmark(OperationsPerInvoke = Batch)]
    public void VarianceInBatch() => _model.Variances(_portfolios, _result.AsSpan(0, Batch));

    [Benchmark]
    public double ComponentRisk() => _model.ComponentRisk(_weights, _result);

    [Benchmark]
    public void TwoDtrsv()
    {
        _weights.CopyTo(_result, 0);
        Blas.TwoTrsv(_factor.View, _result);
    }

    [Benchmark]
    public void Solve() => _model.Solve(_weights, _result);

    [Benchmark]
    public double WhatIf() => _book.WhatIf();

    [Benchmark]
    public void Fill() => _book.Fill();

    [Benchmark]
    public void Scenario() => _model.DrawScenarios(seed: 1, _result);

    [Benchmark]
    public double LongOnly() => _model.MinimumVariance(0, double.PositiveInfinity, _result);
}

/// <summary>A book's costs as the universe grows.</summary>
public class BookBenchmarks
{
    private BookWork _book = null!, _limited = null!;

    [Params(2_000, 20_000)]
    public int Assets { get; set; }

    [Params(3, 30)]
    public int Factors { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        SimulatedMarket market = SimulatedMarket.Sectors(Assets, Setting.Days);
        FactorModel model =
            FactorModel.Fit(market.Returns, market.Factors, Setting.Soft with { LatentFactors = Factors - 3 });
        (_book, _limited) = (new BookWork(model), new BookWork(model).WithSectorLimits());
    }

    [Benchmark(Baseline = true)]
    public double WhatIf() => _book.WhatIf();

    [Benchmark]
    public double WhatIfByHandle() => _book.WhatIfByHandle();

    [Benchmark]
    public double WhatIfWithLimits() => _limited.WhatIfWithLimits();

    [Benchmark]
    public void Fill() => _book.Fill();
}
