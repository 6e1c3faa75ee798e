using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The errors of one estimate. A singular one has no inverse norm.</summary>
internal readonly record struct Score(double SigmaNorm, double MaxNorm, double? InverseNorm, bool IsDefinite);

/// <summary>Scores every estimator on one market after another, on one thread and in memory that it reuses.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A team of one starts no thread.")]
internal sealed class StudyScorer(FitOptions options, CancellationToken cancellation)
{
    private readonly FitOptions[] _fits =
    [
        options,
        FitOptions.Paper(MarketDraw.FactorCount) with { Backend = options.Backend },
        FitOptions.Strict with { Backend = options.Backend },
    ];

    private readonly WorkerTeam _team = new(threads: 1) { Cancellation = cancellation };
    private readonly AverageEstimator _estimator = new();
    private readonly ModelState _model = new();
    private readonly Buffer<double> _covariance = new();
    private readonly Buffer<double> _precision = new();
    private ModelState _truth = new();

    public static IReadOnlyList<string> Estimators { get; } = ["factorcov", "paper", "strict", "sample"];

    private int Assets => _truth.Assets.Count;

    /// <summary>One score for each of <see cref="Estimators"/>.</summary>
    public Score[] Judge(SimulatedMarket market)
    {
        _truth = PartsReader.Read(market.ToParts(), DenseBackend.Managed, threads: 1);
        market.CopyCovarianceTo(_covariance.Resize(Assets * Assets));
        _truth.Inverse.CopyTo(Square(_precision.Resize(Assets * Assets)), _team.Scratch);

        using Workspace.Frame frame = _team.Scratch.Enter();
        MatrixSpan estimate = TakeSquare(), inverse = TakeSquare();
        Score[] scores = new Score[Estimators.Count];
        for (int i = 0; i < _fits.Length; i++)
        {
            _estimator.FitUnchecked(Sample.Of(market.Returns, market.Factors), _fits[i], _model, _team);
            new Algebra(_model).CopyCovarianceTo(estimate.Data);
            if (_model.Inverse.Exists)
            {
                _model.Inverse.CopyTo(inverse, _team.Scratch);
                scores[i] = Measure(estimate, inverse, isDefinite: true);
            }
            else
            {
                scores[i] = MeasureDense(estimate, inverse);
            }
        }

        // T days less their mean span only T - 1 directions.
        market.CopySampleCovarianceTo(estimate.Data);
        scores[^1] = Assets < market.Returns.Days
            ? MeasureDense(estimate, inverse)
            : Measure(estimate, inverse: default, isDefinite: false);
        return scores;
    }

    /// <summary>For an estimate with no Woodbury inverse. Factors can make it definite even where S is not.</summary>
    private Score MeasureDense(MatrixSpan estimate, MatrixSpan inverse)
    {
        estimate.View.CopyTo(inverse);
        bool isDefinite = DenseCholesky.Factor(inverse, DenseBackend.Managed, _team).IsProven;
        estimate.View.CopyTo(inverse);
        return GaussJordan.TryInvert(inverse, _team.Scratch)
            ? Measure(estimate, inverse, isDefinite)
            : Measure(estimate, inverse: default, isDefinite: false);
    }

    /// <summary>Overwrites both matrices. The inverse is empty if there is none.</summary>
    private Score Measure(MatrixSpan estimate, MatrixSpan inverse, bool isDefinite)
    {
        cancellation.ThrowIfCancellationRequested();
        TensorPrimitives.Subtract(estimate.Data, _covariance.Span, estimate.Data);
        double maxNorm = Math.Abs(TensorPrimitives.MaxMagnitude(estimate.Data));
        double? inverseNorm = null;
        if (!inverse.Data.IsEmpty)
        {
            TensorPrimitives.Subtract(inverse.Data, _precision.Span, inverse.Data);
            inverseNorm = MatrixNorms.Operator(inverse, _team.Scratch);
        }

        return new Score(SigmaNorm(estimate), maxNorm, inverseNorm, isDefinite);
    }

    /// <summary>
    /// p times the squared norm is trace(M M) with M = inv(Sigma) error. The truth's factored form gives M in O(p^2),
    /// where a dense root of Sigma would take O(p^3).
    /// </summary>
    private double SigmaNorm(MatrixSpan error)
    {
        using Workspace.Frame frame = _team.Scratch.Enter();
        MatrixSpan transposed = TakeSquare();
        _truth.Inverse.Solve(error, _team.Scratch);
        error.View.TransposeTo(transposed);
        return Math.Sqrt(TensorPrimitives.Dot(error.Data, transposed.Data) / Assets);
    }

    private MatrixSpan TakeSquare() => Square(_team.Scratch.Take<double>(Assets * Assets));

    private MatrixSpan Square(Span<double> entries) => new(entries, Assets, Assets);
}
