using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>Where a book's risk comes from, on its own model and with its carried positions.</summary>
internal readonly struct BookAttribution(Inventory inventory, RunningBook running)
{
    private double Volatility => Math.Sqrt(running.Variance.Value);

    public int ByPosition(Span<AssetHandle> assets, Span<double> destination)
    {
        Check.Length(destination, assets.Length);
        int count = 0;
        for (int number = 0; number < inventory.Count && count < assets.Length; number++)
        {
            if (inventory.PositionOf(number) != 0)
            {
                (assets[count], destination[count]) = (new AssetHandle(inventory, number), ComponentOf(number));
                count++;
            }
        }

        return running.Variance.OpenPositions;
    }

    public double ByLabel(Span<double> destination)
    {
        RunningExposures exposures = running.RequiredExposures;
        Check.Length(destination, exposures.Values.Length);
        destination.Clear();
        for (int number = 0; number < inventory.Count; number++)
        {
            if (inventory.PositionOf(number) != 0)
            {
                exposures.AddByLabel(number, ComponentOf(number), destination);
            }
        }

        return Volatility;
    }

    /// <summary>The pure portfolios are of the model's assets. The exposures to them are the whole book's.</summary>
    public VolatilitySplit ByExposure(Span<double> byExposure)
    {
        (RunningExposures exposures, ModelSnapshot model) = (running.RequiredExposures, inventory.Model);
        Check.Length(byExposure, exposures.Values.Length);
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> marginal = scratch.Take<double>(model.Assets.Count);
        double volatility = Volatility;
        for (int row = 0; row < marginal.Length; row++)
        {
            marginal[row] = volatility > 0 ? running.Variance.CovarianceAt(row) / volatility : 0;
        }

        Span<double> precisions = ModelState.Precisions(model.Residual.Diagonal, model.Variances.Span, scratch);
        new ExposureMatrix(exposures.Exposures, model.Assets, scratch)
            .Regress(marginal, precisions, byExposure, scratch);
        TensorPrimitives.Multiply(exposures.Values, byExposure, byExposure);
        return new VolatilitySplit(TensorPrimitives.Sum(byExposure), volatility);
    }

    private double ComponentOf(int number) => Volatility is > 0 and double volatility
        ? inventory.PositionOf(number) * running.Variance.CovarianceOf(number) / volatility
        : 0;
}
