using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The principal axes of a model's unit factors. Each asset counts by its correlations, Z = diag(1 / sigma) A, so that
/// a few wild ones do not set the directions.
/// </summary>
internal sealed class PrincipalAxes
{
    private readonly Buffer<double> _weights = new(), _residualShares = new();
    private readonly Matrix _gram = new(), _axes = new();

    /// <summary>1 / sigma, or 0 for an asset with no risk.</summary>
    public ReadOnlySpan<double> Weights => _weights.Span;

    /// <summary>Each asset's residual volatility over its whole volatility.</summary>
    public ReadOnlySpan<double> ResidualShares => _residualShares.Span;

    /// <summary>Z' Z.</summary>
    public MatrixView Gram => _gram.View;

    /// <summary>
    /// Its eigenvectors. The first is the market's, and points the way in which the average asset gains.
    /// </summary>
    public MatrixView Axes => _axes.View;

    public void Find(ModelState model, WorkerTeam team)
    {
        MatrixView unit = model.UnitLoadings.View;
        (int assets, int factors, Workspace scratch) = (unit.Rows, unit.Columns, team.Scratch);
        Span<double> weights = _weights.Resize(assets), shares = _residualShares.Resize(assets);
        TensorPrimitives.Sqrt(model.Variances.Span, weights);
        foreach (ref double weight in weights)
        {
            weight = weight > 0 ? 1 / weight : 0;
        }

        TensorPrimitives.Sqrt(model.Residual.Diagonal, shares);
        TensorPrimitives.Multiply(shares, weights, shares);
        MatrixSpan gram = _gram.Resize(factors, factors), axes = _axes.Resize(factors, factors);
        if (factors == 0)
        {
            return;
        }

        using Workspace.Frame frame = scratch.Enter();
        MatrixSpan scaled = scratch.TakeMatrix(assets, factors);
        unit.CopyTo(scaled);
        scaled.ScaleRows(weights);
        KernelSet.Widest.Multiply(scaled.Transposed, scaled.View, gram, Update.Overwrite, scratch);
        new SymmetricEigen(gram, scratch).Leading(scratch.Take<double>(factors), axes, team);

        Span<double> average = scratch.Take<double>(factors), first = axes.Column(0);
        KernelSet.Widest.Project(unit, weights, average);
        TensorPrimitives.Multiply(first, TensorPrimitives.Dot<double>(first, average) < 0 ? -1 : 1, first);
    }
}
