namespace FactorCov;

/// <summary>
/// What a book may come to, whichever of its working orders fill. Each limit is in the units of the positions, from 0
/// up, and is positive infinity unless it is set.
/// </summary>
public sealed record BookLimits
{
    /// <summary>The most value at risk. It needs a <see cref="Tail"/>.</summary>
    public double ValueAtRisk { get; init => field = Valid(value, nameof(ValueAtRisk)); } = double.PositiveInfinity;

    /// <summary>The level, horizon and distribution of that figure, such as <see cref="FactorModel.Tail"/>.</summary>
    public LossTail? Tail { get; init; }

    /// <summary>The most that the sizes of the positions may add up to, but for declared cash.</summary>
    public double Gross { get; init => field = Valid(value, nameof(Gross)); } = double.PositiveInfinity;

    /// <summary>The most that the sum of the positions may be, long or short, but for declared cash.</summary>
    public double Net { get; init => field = Valid(value, nameof(Net)); } = double.PositiveInfinity;

    /// <summary>The largest position, long or short, in an asset that has no limit of its own.</summary>
    public double Position { get; init => field = Valid(value, nameof(Position)); } = double.PositiveInfinity;

    /// <summary>The largest order, unless it only makes a position smaller.</summary>
    public double OrderSize { get; init => field = Valid(value, nameof(OrderSize)); } = double.PositiveInfinity;

    private static double Valid(double limit, string name) => limit >= 0
        ? limit
        : throw new ArgumentOutOfRangeException(
            name, FormattableString.Invariant($"A limit must be 0 or more, but this one is {limit}."));
}
