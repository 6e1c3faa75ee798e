using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The runs of days that the cross-fit holds out in turn. They end on the last day. A few days at the start belong to
/// none, since the styles have no past there.
/// </summary>
internal readonly struct Blocks
{
    private const int LongestDays = 32;
    private const int Fewest = 12;

    public Blocks(int days)
    {
        Length = Math.Clamp(days / Fewest, 1, LongestDays);
        Count = (days - (Length / 3)) / Length;
        FirstDay = days - Days;
    }

    public int Length { get; }

    public int Count { get; }

    public int FirstDay { get; }

    /// <summary>The days in all the blocks.</summary>
    public int Days => Count * Length;

    /// <summary>The first day of a block. That of the block after the last is the day ahead.</summary>
    public int Start(int block) => FirstDay + (block * Length);

    /// <summary>The data's weights of the blocks' days, in the caller's frame of scratch.</summary>
    public ReadOnlySpan<double> Weights(WeightedSample data, Workspace scratch)
    {
        Span<double> weights = scratch.Take<double>(Days);
        TensorPrimitives.Multiply(data.Roots[FirstDay..], data.Roots[FirstDay..], weights);
        return weights;
    }
}
