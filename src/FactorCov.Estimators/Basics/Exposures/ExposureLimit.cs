namespace FactorCov;

/// <summary>
/// The range in which a portfolio's exposure, the sum of each weight times its asset's value, must stay.
/// </summary>
/// <param name="Exposure">One of <see cref="Exposures.Names"/>, such as <c>sector=Energy</c> or <c>size</c>.</param>
/// <param name="Minimum">The least, in the units of the weights, or negative infinity for no floor.</param>
/// <param name="Maximum">The most, or positive infinity for no ceiling.</param>
public readonly record struct ExposureLimit(string Exposure, double Minimum, double Maximum)
{
    /// <summary>The index of the exposure, after checking that it exists and that some value meets the limit.</summary>
    internal int IndexIn(Exposures exposures, string parameter) =>
        Minimum <= Maximum && Minimum < double.PositiveInfinity && Maximum > double.NegativeInfinity
            ? exposures.Require(Exposure, parameter)
            : throw new ArgumentException(
                FormattableString.Invariant($"No value of '{Exposure}' lies from {Minimum} to {Maximum}."), parameter);
}
