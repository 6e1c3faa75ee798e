using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The data as a step reads it: the assets that are fitted, and the weight of each day.</summary>
internal readonly ref struct WeightedSample(Sample sample, DayWeights weights, Universe universe)
{
    public Sample Sample { get; } = sample;

    public int Days => Sample.Days;

    public int Assets => Histories.Length;

    /// <inheritdoc cref="Universe.Members"/>
    public ReadOnlySpan<Universe.History> Histories { get; private init; } = universe.Members;

    public DayWeights DayWeights => weights;

    /// <inheritdoc cref="DayWeights.Weights"/>
    public ReadOnlySpan<double> Weights => weights.Weights;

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

    private bool IsPart { get; init; }

    /// <summary>Some assets of a sample that has every column, in the caller's frame of scratch.</summary>
    public WeightedSample Among(ReadOnlySpan<bool> isChosen, Workspace scratch)
    {
        Span<Universe.History> chosen = scratch.Take<Universe.History>(Assets);
        int count = 0;
        for (int asset = 0; asset < Assets; count += isChosen[asset++] ? 1 : 0)
        {
            chosen[count] = Histories[asset];
        }

        return this with { Histories = chosen[..count], IsPart = true };
    }

    public ReadOnlySpan<double> Returns(int asset) => Sample.Returns.Column(Histories[asset].Column);

    /// <inheritdoc cref="Universe.Gaps"/>
    public ReadOnlySpan<Gap> Gaps(int asset) => universe.Gaps(IsPart ? Histories[asset].Column : asset);

    /// <summary>The days since an asset's last return.</summary>
    public int SilentDays(int asset) => Gaps(asset) is [.., Gap last] && last.End == Days ? last.Days : 0;

    public string Name(int asset) => Sample.AssetNames[Histories[asset].Column];

    /// <summary>The number of an asset's returns that are larger than a size.</summary>
    public int CountBeyond(int asset, double size) =>
        Histories[asset].Days - Presence.CountWithin(Returns(asset), size);

    /// <summary>Writes an asset's returns times the roots of the weights, with 0 in its gaps.</summary>
    public void Weigh(int asset, Span<double> destination) => Presence.Multiply(Returns(asset), Roots, destination);

    /// <summary>The same for a run of assets, in the caller's frame of scratch.</summary>
    public MatrixSpan Weigh(int first, int count, Workspace scratch)
    {
        MatrixSpan weighted = scratch.TakeMatrix(Days, count);
        for (int j = 0; j < count; j++)
        {
            Weigh(first + j, weighted.Column(j));
        }

        return weighted;
    }

    /// <summary>Zeroes a series on the days that an asset lacks.</summary>
    public void ClearGaps(int asset, Span<double> series)
    {
        if (Histories[asset].HasGaps)
        {
            Presence.Keep(Returns(asset), series, series);
        }
    }
}
