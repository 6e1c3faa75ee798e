using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The risk of portfolios. Weights may be fractions or money; the answer is in the same unit.</summary>
internal readonly struct PortfolioRisk(ModelState model)
{
    private const int PortfoliosPerBlock = 48;

    public double Variance(ReadOnlySpan<double> weights)
    {
        Check.Length(weights, model.Assets.Count);
        return model.AsVariance(model.QuadraticForm(weights, Workspace.OfThisThread), weights);
    }

    public double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        Check.Sparse(assets, weights, model.Assets);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> exposures = scratch.Take(model.UnitLoadingsByAsset.Rows, 0.0);
        Basket.AddExposures(model.UnitLoadingsByAsset.View, assets, weights, exposures);
        double residual = Basket.ResidualVariance(model.Residual, assets, weights);
        double variance = Basket.Variance(exposures, residual, assets, weights, model.Assets);
        return Check.Variance(variance, model.Inverse.IsSemidefinite);
    }

    public void Variances(ReadOnlySpan<double> portfolios, Span<double> destination)
    {
        int assets = model.Assets.Count;
        Check.Length(portfolios, (long)assets * destination.Length);
        using Workspace.Frame scratch = Workspace.Borrow();
        MatrixView all = new(portfolios, assets, destination.Length), loadings = model.UnitLoadingsByAsset.View;
        MatrixSpan exposures = scratch.TakeMatrix(loadings.Rows, PortfoliosPerBlock);
        for (int first = 0; first < destination.Length; first += PortfoliosPerBlock)
        {
            int count = Math.Min(PortfoliosPerBlock, destination.Length - first);
            KernelSet.Widest.Multiply(
                loadings, all.ColumnRange(first, count), exposures.ColumnRange(0, count), Update.Overwrite, scratch);
            for (int j = 0; j < count; j++)
            {
                ReadOnlySpan<double> weights = all.Column(first + j);
                double variance =
                    TensorPrimitives.SumOfSquares(exposures.Column(j)) + model.Residual.QuadraticForm(weights, scratch);
                destination[first + j] = model.AsVariance(variance, weights, nameof(portfolios));
            }
        }
    }

    public double Covariance(ReadOnlySpan<double> weights, ReadOnlySpan<double> other)
    {
        Check.Finite(weights, model.Assets);
        Check.Finite(other, model.Assets);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> product = scratch.Take<double>(other.Length);
        model.Multiply(other, product, scratch);
        return Check.Result(TensorPrimitives.Dot(weights, product), weights, model.Assets);
    }

    public double TrackingError(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark)
    {
        Check.Length(weights, model.Assets.Count);
        Check.Finite(benchmark, model.Assets);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> active = scratch.Take<double>(weights.Length);
        TensorPrimitives.Subtract(weights, benchmark, active);
        return Math.Sqrt(Variance(active));
    }

    public double Beta(ReadOnlySpan<double> weights, ReadOnlySpan<double> benchmark)
    {
        double covariance = Covariance(weights, benchmark), variance = Variance(benchmark);
        return variance > 0
            ? covariance / variance
            : throw new ArgumentException("The benchmark has no risk, so there is no beta to it.", nameof(benchmark));
    }

    public double[] BindWeights(IEnumerable<KeyValuePair<string, double>> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        double[] bound = new double[model.Assets.Count];
        HashSet<int> seen = [];
        foreach ((string asset, double weight) in weights)
        {
            int index = model.Assets.IndexOf(asset);
            if (index < 0)
            {
                bool leftOut = model.Warnings.Any(w => w.Kind == FitWarningKind.ShortHistory && w.Asset == asset);
                throw new ArgumentException(
                    $"Asset '{asset}' is not in the model{(leftOut ? ": its history was too short" : "")}.");
            }

            bound[index] = seen.Add(index) ? weight : throw new ArgumentException($"Asset '{asset}' has two weights.");
        }

        Check.Finite(bound, model.Assets, nameof(weights));
        return bound;
    }
}
