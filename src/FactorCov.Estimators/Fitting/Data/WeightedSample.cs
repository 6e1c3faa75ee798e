using System.Numerics.Tensors;

namespace FactorCov;

/// <summary>The data as a step reads it: the assets that are fitted, and the weight of each day.</summary>
internal readonly ref struct WeightedSample(Sample sample, DayWeights weights, Universe universe)
{
    public Sample Sample { get; } = sample;

    public int Days => Sample.Days;

    public int Assets => Histories.Length;

    /// <inheritdoc cref="Universe.Members"/>
    public ReadOnlySpan<Universe.History> Histories { get; } = universe.Members;

    public bool HasGaps => universe.HasGaps;

    /// <inheritdoc cref="Universe.MissingShare"/>
    public double MissingShare => universe.MissingShare;

    /// <inheritdoc cref="DayWeights.Roots"/>
    public ReadOnlySpan<double> Roots => weights.Roots;

    /// <inheritdoc cref="DayWeights.Gains"/>
    public ReadOnlySpan<double> Gains => weights.Gains;

    /// <inheritdoc cref="DayWeights.Days"/>
    public int WeightedDays => weights.Days;

    /// <inheritdoc cref="DayWeights.EffectiveDays"/>
    public double EffectiveDays => weights.EffectiveDays;

    public ReadOnlySpan<double> Returns(int asset) => Sample.Returns.Column(Histories[asset].Column);

    /// <inheritdoc cref="Universe.Gaps"/>
    public ReadOnlySpan<Gap> Gaps(int asset) => universe.Gaps(asset);

    public string Name(int asset) => Sample.AssetNames[Histories[asset].Column];

    /// <summary>Writes an asset's returns times the roots of the weights, with 0 in its gaps.</summary>
    public void Weigh(int asset, Span<double> destination) => Weigh(asset, Returns(asset), destination);

    /// <summary>The same for another series, which takes the asset's gaps.</summary>
    public void Weigh(int asset, ReadOnlySpan<double> series, Span<double> destination)
    {
        TensorPrimitives.Multiply(series, Roots, destination);
        ClearGaps(asset, destination);
    }

    /// <summary>Zeroes a series on the days that an asset lacks.</summary>
    public void ClearGaps(int asset, Span<double> series)
    {
        foreach (Gap gap in Gaps(asset))
        {
            series.Slice(gap.First, gap.Days).Clear();
        }
    }
}
