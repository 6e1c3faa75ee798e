using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A rival that keeps the sample covariance's eigenvectors U and replaces its eigenvalues. No p x p matrix is formed.
/// </summary>
internal sealed class ShrinkageForecaster(string name, Func<SampleSpectrum, Shrinkage?> shrink) : IForecaster
{
    private (SampleSpectrum Sample, Shrinkage Shrunk)? _fit;

    public string Name => name;

    public bool TakesGaps => false;

    public ReadOnlySpan<int> Columns => Last.Sample.Columns;

    private (SampleSpectrum Sample, Shrinkage Shrunk) Last =>
        _fit ?? throw new InvalidOperationException("Nothing is fitted.");

    public string? Fit(BacktestWindow window) => Fit(window.Spectrum);

    public string? Fit(SampleSpectrum sample)
    {
        _fit = sample.Assets > 0 && shrink(sample) is Shrinkage shrunk ? (sample, shrunk) : null;
        return _fit is not null ? null
            : sample.Assets == 0 ? "It needs assets without gaps, and there are none."
            : FormattableString.Invariant($"The sample covariance of {sample.Assets} assets has rank ")
                + FormattableString.Invariant($"{sample.Values.Length}.");
    }

    public double[] AssetVariances()
    {
        double[] diagonal = new double[Last.Sample.Assets], squares = new double[diagonal.Length];
        diagonal.AsSpan().Fill(Last.Shrunk.Rest);
        foreach ((int k, double value) in Last.Shrunk.Values.Index())
        {
            TensorPrimitives.Multiply(Last.Sample.Vectors.Column(k), Last.Sample.Vectors.Column(k), squares);
            TensorPrimitives.MultiplyAdd<double>(squares, value - Last.Shrunk.Rest, diagonal, diagonal);
        }

        return diagonal;
    }

    public double Variance(ReadOnlySpan<double> weights)
    {
        double[] outside = weights.ToArray(), along = new double[Last.Shrunk.Values.Length];
        GramSchmidt.Remove(Last.Sample.Vectors, outside, along);
        TensorPrimitives.Multiply(along, along, along);
        return TensorPrimitives.Dot<double>(along, Last.Shrunk.Values)
            + (Last.Shrunk.Rest * TensorPrimitives.SumOfSquares<double>(outside));
    }

    public void Solve(Span<double> x)
    {
        double[] along = new double[Last.Shrunk.Values.Length];
        GramSchmidt.Remove(Last.Sample.Vectors, x, along);
        TensorPrimitives.Multiply(x, along.Length == x.Length ? 0 : 1 / Last.Shrunk.Rest, x);
        TensorPrimitives.Divide<double>(along, Last.Shrunk.Values, along);
        KernelSet.Widest.Combine(1, Last.Sample.Vectors, along, x);
    }
}
