using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The rival that follows the market: exponentially weighted volatilities, on the quadratic-inverse shrinkage of the
/// returns over those volatilities. Sigma = D C D, where D also brings the shrunk C back to a unit diagonal.
/// </summary>
internal sealed class DynamicForecaster(double periodsPerYear, WorkerTeam team) : IForecaster
{
    private const double HalfLivesInYear = 6, ShortestHalfLife = 12;

    private readonly double _decay = Math.Pow(0.5, 1 / Math.Max(ShortestHalfLife, periodsPerYear / HalfLivesInYear));
    private readonly ShrinkageForecaster _correlations = new("correlations", Shrinkage.QuadraticInverse);
    private readonly Matrix _standardized = new();
    private double[] _variances = [], _scales = [];

    public string Name => "dynamic";

    public bool TakesGaps => false;

    public ReadOnlySpan<int> Columns => _correlations.Columns;

    public string? Fit(BacktestWindow window)
    {
        MatrixView returns = window.Sample.Returns;
        MatrixSpan standardized = _standardized.Resize(returns.Rows, returns.Columns);
        List<double> variances = [];
        for (int asset = 0; asset < returns.Columns; asset++)
        {
            // A gap makes the whole series NaN, and the spectrum leaves it out.
            if (Standardize(returns.Column(asset), standardized.Column(asset)) is double variance and not double.NaN)
            {
                variances.Add(variance);
            }
        }

        string? obstacle = _correlations.Fit(new SampleSpectrum(standardized, window.Columns, team));
        if (obstacle is null)
        {
            _variances = [.. variances];
            _scales = [.. variances.Zip(_correlations.AssetVariances(), (own, shrunk) => Math.Sqrt(own / shrunk))];
        }

        return obstacle;
    }

    public double[] AssetVariances() => _variances;

    public double Variance(ReadOnlySpan<double> weights)
    {
        double[] scaled = new double[weights.Length];
        TensorPrimitives.Multiply(weights, _scales, scaled);
        return _correlations.Variance(scaled);
    }

    public void Solve(Span<double> x)
    {
        TensorPrimitives.Divide(x, _scales, x);
        _correlations.Solve(x);
        TensorPrimitives.Divide(x, _scales, x);
    }

    /// <summary>
    /// Divides each return by a volatility that has seen it, so that none is wild, and returns the last variance.
    /// </summary>
    private double Standardize(ReadOnlySpan<double> returns, Span<double> destination)
    {
        double variance = TensorPrimitives.SumOfSquares(returns) / returns.Length;
        for (int day = 0; day < returns.Length; day++)
        {
            variance = (_decay * variance) + ((1 - _decay) * returns[day] * returns[day]);
            destination[day] = returns[day] / Math.Sqrt(variance);
        }

        return variance;
    }
}
