using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A change of variables: each child is replaced by its spread over a basket of parents. The model is fitted to the
/// spreads and the change undone at the end, so a spread of any smallness is kept and S stays definite.
/// </summary>
/// <param name="terms">A child's terms follow each other, and come after those of its parents.</param>
/// <param name="isChild">For each asset.</param>
/// <param name="knownSpreads">The children whose spreads have a declared volatility, and so are not measured.</param>
internal readonly ref struct Links(
    ReadOnlySpan<SparseCongruence.Term> terms,
    ReadOnlySpan<bool> isChild,
    ReadOnlySpan<(int Child, double Volatility)> knownSpreads = default)
{
    public ReadOnlySpan<SparseCongruence.Term> Terms { get; } = terms;

    public ReadOnlySpan<bool> IsChild { get; } = isChild;

    public ReadOnlySpan<(int Child, double Volatility)> KnownSpreads { get; } = knownSpreads;

    /// <summary>Looks the user's links up, into the caller's frame of scratch.</summary>
    public static Links Declare(AssetLinks? links, NameList assets, Workspace scratch)
    {
        Span<SparseCongruence.Term> terms = scratch.Take<SparseCongruence.Term>(links?.Count ?? 0);
        Span<(int, double)> known = scratch.Take<(int, double)>(terms.Length);
        Span<bool> isChild = scratch.Take(assets.Count, false);
        int count = 0;
        if (links is not null)
        {
            assets.BuildIndex();
        }

        for (int k = 0; k < links?.Count; k++)
        {
            AssetLink link = links[k];
            (int child, int parent) = (assets.IndexOf(link.Asset), assets.IndexOf(link.Parent));
            terms[k] = child >= 0 && parent >= 0 ? new(child, parent, link.Weight) : throw new ArgumentException(
                $"'{link.Asset}' is linked to '{link.Parent}', but '{(child < 0 ? link.Asset : link.Parent)}' is not "
                + "among the assets. Give it a column, which may be empty, or remove the link.");
            isChild[child] = true;
            if (link.SpreadVolatility is double volatility)
            {
                known[count++] = (child, volatility);
            }
        }

        return new Links(terms, isChild, known[..count]);
    }

    /// <summary>
    /// Turns series, a column for each asset, into spreads. A gap in a parent is a gap in the spread. One that is only
    /// rounding error becomes zero, so that no step reads anything into it.
    /// </summary>
    public void ToSpreads(MatrixSpan series, Workspace scratch)
    {
        ReadOnlySpan<double> ones = scratch.Take(series.Rows, 1.0);

        // Children are taken from the last, so that each finds its parents as they were.
        for (int k = Terms.Length - 1; k >= 0;)
        {
            int child = Terms[k].Row;
            Span<double> spread = series.Column(child);
            double before = Presence.MeanSquare(spread, ones);
            for (; k >= 0 && Terms[k].Row == child; k--)
            {
                TensorPrimitives.MultiplyAdd(series.Column(Terms[k].Source), -Terms[k].Weight, spread, spread);
            }

            if (Presence.MeanSquare(spread, ones) < Tuning.Trace * before)
            {
                TensorPrimitives.Multiply(spread, 0, spread);
            }
        }

        foreach ((int child, _) in KnownSpreads)
        {
            series.Column(child).Fill(double.NaN);
        }
    }

    /// <summary>Turns one figure for each asset into that of its spread.</summary>
    public void ToSpreads(Span<double> figures)
    {
        for (int k = Terms.Length - 1; k >= 0; k--)
        {
            figures[Terms[k].Row] -= Terms[k].Weight * figures[Terms[k].Source];
        }
    }

    /// <summary>The reverse.</summary>
    public void ToAssets(Span<double> figures)
    {
        foreach ((int child, int parent, double weight) in Terms)
        {
            figures[child] += weight * figures[parent];
        }
    }
}
