using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A change of variables: each child is replaced by its spread over a basket of parents. The model is fitted to the
/// spreads and the change undone at the end, so a spread of any smallness is kept and S stays definite.
/// </summary>
/// <remarks>Children are listed after any of their parents that are children too.</remarks>
internal sealed class LinkSet
{
    private readonly Buffer<int> _children = new();
    private readonly Buffer<SparseCongruence.Term> _terms = new();
    private readonly Buffer<(int Child, double Volatility)> _knownSpreads = new();
    private readonly SparseCongruence _congruence = new();

    public ReadOnlySpan<int> Children => _children.Span;

    /// <summary>The spreads whose volatility was declared, and so is not measured.</summary>
    public ReadOnlySpan<(int Child, double Volatility)> KnownSpreads => _knownSpreads.Span;

    /// <summary>
    /// Empties the set, with room for a link an asset so that a day with more does not allocate.
    /// </summary>
    public void Clear(int assets)
    {
        _children.Resize(assets);
        _terms.Resize(assets);
        _children.Resize(0);
        _terms.Resize(0);
        _knownSpreads.Resize(0);
    }

    /// <summary>Adds one part of a basket. A child's parts follow each other.</summary>
    public void Add(int child, int parent, double weight)
    {
        if (_children.Length == 0 || Children[^1] != child)
        {
            _children.Extend(1)[0] = child;
        }

        _terms.Extend(1)[0] = new SparseCongruence.Term(child, parent, weight);
    }

    /// <summary>Takes the user's links, by the names of a model's assets.</summary>
    public void Assign(AssetLinks? links, NameList assets)
    {
        Clear(assets.Count);
        for (int k = 0; k < links?.Count; k++)
        {
            AssetLink link = links[k];
            (int child, int parent) = (assets.IndexOf(link.Asset), assets.IndexOf(link.Parent));
            Add(child, parent, child >= 0 && parent >= 0 ? link.Weight : throw new ArgumentException(
                $"'{link.Asset}' is linked to '{link.Parent}', but '{(child < 0 ? link.Asset : link.Parent)}' is not "
                + "among the assets. Give it a column, which may be empty, or remove the link."));
            if (link.SpreadVolatility is double volatility)
            {
                _knownSpreads.Extend(1)[0] = (child, volatility);
            }
        }
    }

    /// <summary>
    /// Turns series, a column for each asset, into spreads. A gap in a parent is a gap in the spread. One whose
    /// variance is below its asset's floor is rounding error, and becomes zero so that no step reads anything into it.
    /// </summary>
    public void ToSpreads(MatrixSpan series, ReadOnlySpan<double> floors)
    {
        for (int k = _terms.Length - 1; k >= 0; k--)
        {
            (int child, int parent, double weight) = _terms[k];
            TensorPrimitives.MultiplyAdd(series.Column(parent), -weight, series.Column(child), series.Column(child));
        }

        foreach ((int child, _) in KnownSpreads)
        {
            series.Column(child).Fill(double.NaN);
        }

        foreach (int child in Children)
        {
            Span<double> spread = series.Column(child);
            double excess = 0;
            foreach (double value in spread)
            {
                excess += double.IsNaN(value) ? 0 : (value * value) - floors[child];
            }

            if (excess < 0)
            {
                TensorPrimitives.Multiply(spread, 0, spread);
            }
        }
    }

    /// <summary>Turns one figure for each asset into that of its spread.</summary>
    public void ToSpreads(Span<double> figures)
    {
        ReadOnlySpan<SparseCongruence.Term> terms = _terms.Span;
        for (int k = terms.Length - 1; k >= 0; k--)
        {
            figures[terms[k].Row] -= terms[k].Weight * figures[terms[k].Source];
        }
    }

    /// <summary>Turns the spreads' loadings, a row for each asset, and their S into those of the assets.</summary>
    public void Undo(MatrixSpan loadings, SparseSymmetric residual, Workspace scratch)
    {
        for (int k = 0; k < loadings.Columns; k++)
        {
            Span<double> column = loadings.Column(k);
            foreach ((int child, int parent, double weight) in _terms.Span)
            {
                column[child] += weight * column[parent];
            }
        }

        _congruence.Apply(_terms.Span, residual, scratch);
    }
}
