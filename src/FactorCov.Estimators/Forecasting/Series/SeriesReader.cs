using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Reads one series after another as numbers that can go into sums: zeros in the gaps, beside a mask that says where
/// those are. What it returns holds until the next call.
/// </summary>
internal readonly ref struct SeriesReader(int days, Workspace scratch)
{
    private readonly Span<double> _ones = scratch.Take(days, 1.0);
    private readonly Span<double> _known = scratch.Take<double>(days);
    private readonly Span<double> _present = scratch.Take<double>(days);

    public ReadOnlySpan<double> Read(ReadOnlySpan<double> returns, out ReadOnlySpan<double> present)
    {
        bool hasGaps = double.IsNaN(TensorPrimitives.Sum(returns));
        present = Mask(returns, hasGaps);
        if (!hasGaps)
        {
            return returns;
        }

        Presence.Keep(returns, returns, _known);
        return _known;
    }

    /// <summary>1 on each day that has a return, else 0.</summary>
    public ReadOnlySpan<double> Mask(ReadOnlySpan<double> returns, bool hasGaps)
    {
        if (!hasGaps)
        {
            return _ones;
        }

        Presence.Keep(returns, _ones, _present);
        return _present;
    }
}
