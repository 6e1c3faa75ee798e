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

    public string Name(int asset) => Sample.AssetNames[Histories[asset].Column];
}
