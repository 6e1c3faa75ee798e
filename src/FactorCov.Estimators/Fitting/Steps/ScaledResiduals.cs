using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A regression's residuals while components are sought in them. They are scaled in place for the basis, so the
/// regression must be run again afterwards.
/// </summary>
internal readonly ref struct ScaledResiduals
{
    /// <summary>Gives each series unit variance over its own days. This lives in the caller's frame.</summary>
    public ScaledResiduals(WeightedSample data, RegressionResult result, Workspace scratch)
    {
        Series = result.Residuals;
        Units = scratch.Take<double>(data.Assets);
        Deviations = scratch.Take(data.Assets, 1.0);
        result.Deviations.CopyTo(Units);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            if (data.Histories[asset].HasGaps)
            {
                Scale(asset, Math.Sqrt(data.Histories[asset].Coverage));
            }
        }
    }

    /// <summary>Days by assets.</summary>
    public MatrixSpan Series { get; }

    /// <summary>
    /// What each series must be multiplied by to give the residual in its own units; 0 for a zero series.
    /// </summary>
    public Span<double> Units { get; }

    /// <summary>Each series' standard deviation as it is now scaled.</summary>
    public Span<double> Deviations { get; }

    /// <summary>Puts all series in one unit, that of the most volatile.</summary>
    public void RestoreVariances()
    {
        double largest = TensorPrimitives.Max<double>(Units);
        for (int asset = 0; asset < Units.Length; asset++)
        {
            if (Units[asset] > 0)
            {
                Scale(asset, Deviations[asset] = Units[asset] / largest);
                Units[asset] = largest;
            }
        }
    }

    private void Scale(int asset, double factor) =>
        TensorPrimitives.Multiply(Series.Column(asset), factor, Series.Column(asset));
}
