using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

// Sigma as a matrix: products, solves, and dense copies.
public sealed partial class FactorModel
{
    /// <summary>Writes Sigma x. Both spans have p entries.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> destination)
    {
        Check.Finite(x, State.Assets);
        Check.Length(destination, x.Length);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> product = scratch.Take<double>(x.Length);
        State.Multiply(x, product, scratch);
        product.CopyTo(destination);
    }

    /// <summary>Writes inv(Sigma) x, by the Woodbury formula. Both spans have p entries.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void Solve(ReadOnlySpan<double> x, Span<double> destination)
    {
        Check.Finite(x, State.Assets);
        Check.Length(destination, x.Length);
        Woodbury inverse = State.Inverse.Require();
        x.CopyTo(destination);
        inverse.Solve(destination, Scratch);
    }

    /// <summary>ln det(Sigma).</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse, or solves iteratively.</exception>
    public double LogDeterminant() => State.Inverse.Require().RequireDirect().LogDeterminant;

    /// <summary>Writes Sigma as p x p entries. It is exactly symmetric.</summary>
    public void CopyCovarianceTo(Span<double> destination)
    {
        MatrixView loadings = State.UnitLoadings.View;
        MatrixSpan covariance = Square(destination);
        KernelSet.Widest.Multiply(
            loadings, loadings.Transposed, covariance, Update.Overwrite, Scratch, lowerOnly: true);
        foreach ((int row, int column, double value) in State.Residual.Entries)
        {
            covariance[column, row] += value;
        }

        for (int asset = 0; asset < covariance.Rows; asset++)
        {
            covariance[asset, asset] = State.Variances[asset];
        }

        covariance.MirrorLower();
    }

    /// <summary>Writes inv(Sigma) as p x p entries. It is exactly symmetric.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public void CopyPrecisionTo(Span<double> destination) =>
        State.Inverse.Require().CopyTo(Square(destination), Scratch);

    /// <summary>sqrt(x' inv(Sigma) x): how unusual a day's p returns are, measured from a mean of zero.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse.</exception>
    public double MahalanobisDistance(ReadOnlySpan<double> returns) => Math.Sqrt(SquaredDistance(returns));

    /// <summary>The log of the normal density with mean zero and covariance Sigma, at a day's p returns.</summary>
    /// <exception cref="InvalidOperationException">The model has no inverse, or solves iteratively.</exception>
    public double LogLikelihood(ReadOnlySpan<double> returns) =>
        -0.5 * ((returns.Length * Math.Log(2 * Math.PI)) + LogDeterminant() + SquaredDistance(returns));

    private double SquaredDistance(ReadOnlySpan<double> returns)
    {
        Check.Finite(returns, State.Assets);
        Workspace scratch = Scratch;
        using Workspace.Frame frame = scratch.Enter();
        Span<double> solved = scratch.Take<double>(returns.Length);
        returns.CopyTo(solved);
        State.Inverse.Require().Solve(solved, scratch);
        return Math.Max(0, Check.Result(TensorPrimitives.Dot(returns, solved), returns, State.Assets));
    }

    private MatrixSpan Square(Span<double> destination)
    {
        int assets = State.Assets.Count;
        Check.Length(destination, (long)assets * assets);
        return new MatrixSpan(destination, assets, assets);
    }
}
