using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Sigma as a matrix: products, solves, dense copies, draws, and the portfolios that solves give.</summary>
internal readonly struct Algebra(ModelState model)
{
    public void Multiply(ReadOnlySpan<double> x, Span<double> destination)
    {
        Check.Finite(x, model.Assets);
        Check.Length(destination, x.Length);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> product = scratch.Take<double>(x.Length);
        model.Multiply(x, product, scratch);
        product.CopyTo(destination);
    }

    public void Solve(ReadOnlySpan<double> x, Span<double> destination)
    {
        Check.Finite(x, model.Assets);
        Check.Length(destination, x.Length);
        Woodbury inverse = model.Inverse.Require();
        x.CopyTo(destination);
        inverse.Solve(destination, Workspace.OfThisThread);
    }

    public void CopyCovarianceTo(Span<double> destination)
    {
        MatrixView loadings = model.UnitLoadings.View;
        MatrixSpan covariance = Square(destination);
        KernelSet.Widest.Multiply(
            loadings, loadings.Transposed, covariance, Update.Overwrite, Workspace.OfThisThread, lowerOnly: true);
        foreach ((int row, int column, double value) in model.Residual.Entries)
        {
            covariance[column, row] += value;
        }

        for (int asset = 0; asset < covariance.Rows; asset++)
        {
            covariance[asset, asset] = model.Variances[asset];
        }

        covariance.MirrorLower();
    }

    public void CopyPrecisionTo(Span<double> destination) =>
        model.Inverse.Require().CopyTo(Square(destination), Workspace.OfThisThread);

    /// <summary>x' inv(Sigma) x.</summary>
    public double SquaredDistance(ReadOnlySpan<double> returns)
    {
        Check.Finite(returns, model.Assets);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> solved = scratch.Take<double>(returns.Length);
        returns.CopyTo(solved);
        model.Inverse.Require().Solve(solved, scratch);
        return Math.Max(0, Check.Result(TensorPrimitives.Dot(returns, solved), returns, model.Assets));
    }

    public double LogLikelihood(ReadOnlySpan<double> returns) =>
        -0.5 * ((returns.Length * Math.Log(2 * Math.PI)) + model.Inverse.LogDeterminant + SquaredDistance(returns));

    public void DrawScenarios(long seed, Span<double> destination, long firstScenario = 0)
    {
        int assets = model.Assets.Count;
        Check.Length(destination, (long)assets * WorkerTeam.TasksFor(destination.Length, assets));
        Woodbury inverse = model.Inverse.RequireSemidefinite().RequireDirect();
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> factors = scratch.Take<double>(model.Factors.Count);
        for (long scenario = firstScenario; !destination.IsEmpty; scenario++, destination = destination[assets..])
        {
            RandomStream random = new(seed, scenario);
            Span<double> returns = destination[..assets];
            random.FillNormal(factors);
            random.FillNormal(returns);
            inverse.ColourResidual(returns, scratch);
            KernelSet.Widest.Combine(1, model.UnitLoadings.View, factors, returns);
        }
    }

    public void MinimumVariance(Span<double> destination)
    {
        Check.Length(destination, model.Assets.Count);
        Woodbury inverse = model.Inverse.Require();
        destination.Fill(1);
        inverse.Solve(destination, Workspace.OfThisThread);
        TensorPrimitives.Divide(destination, TensorPrimitives.Sum(destination), destination);
    }

    public void MeanVariance(ReadOnlySpan<double> expectedReturns, double riskAversion, Span<double> destination)
    {
        Check.Finite(expectedReturns, model.Assets);
        if (!(riskAversion > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(riskAversion), "The risk aversion must be positive.");
        }

        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> tilt = scratch.Take<double>(expectedReturns.Length);
        TensorPrimitives.Divide(expectedReturns, riskAversion, tilt);
        Solve(tilt, tilt);
        MinimumVariance(destination);
        TensorPrimitives.MultiplyAdd(destination, 1 - TensorPrimitives.Sum(tilt), tilt, destination);
    }

    private MatrixSpan Square(Span<double> destination)
    {
        int assets = model.Assets.Count;
        Check.Length(destination, (long)assets * assets);
        return new MatrixSpan(destination, assets, assets);
    }
}
