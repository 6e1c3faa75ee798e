namespace FactorCov;

/// <summary>
/// A distribution, level and horizon that turn a volatility into losses. Make it once: the quantile is found here, so
/// that each use is one multiplication. The mean is zero, and volatility grows with the square root of the horizon.
/// </summary>
public sealed class LossTail
{
    private readonly double _valueAtRisk;
    private readonly double _expectedShortfall;

    private LossTail(
        double valueAtRisk, double expectedShortfall, double? degreesOfFreedom, double level, double horizon)
    {
        (_valueAtRisk, _expectedShortfall) = (valueAtRisk * Math.Sqrt(horizon), expectedShortfall * Math.Sqrt(horizon));
        (DegreesOfFreedom, Level, Horizon) = (degreesOfFreedom, level, horizon);
    }

    /// <summary>Those of a Student-t tail, or null for a normal one.</summary>
    public double? DegreesOfFreedom { get; }

    /// <summary>The confidence.</summary>
    public double Level { get; }

    /// <summary>The number of periods.</summary>
    public double Horizon { get; }

    /// <summary>Normal losses.</summary>
    /// <param name="level">The confidence, such as 0.99: from 0.5 to below 1.</param>
    /// <param name="horizon">The number of periods.</param>
    public static LossTail Normal(double level = 0.99, double horizon = 1)
    {
        CheckArguments(level, horizon);
        double z = Distributions.NormalQuantile(1 - level);
        return new LossTail(z, Distributions.NormalDensity(z) / (1 - level), null, level, horizon);
    }

    /// <summary>Student-t losses, scaled to have the given volatility.</summary>
    /// <param name="degreesOfFreedom">Above 2 and at most a million.</param>
    /// <param name="level">The confidence, such as 0.99: from 0.5 to below 1.</param>
    /// <param name="horizon">The number of periods.</param>
    public static LossTail StudentT(double degreesOfFreedom, double level = 0.99, double horizon = 1)
    {
        CheckArguments(level, horizon);
        if (degreesOfFreedom is not (> 2 and <= 1e6))
        {
            throw new ArgumentOutOfRangeException(
                nameof(degreesOfFreedom),
                "The degrees of freedom must be above 2, or there is no variance, and at most a million.");
        }

        double nu = degreesOfFreedom, t = Distributions.StudentQuantile(1 - level, nu);
        double scale = Math.Sqrt((nu - 2) / nu);
        double shortfall = Distributions.StudentDensity(t, nu) * (nu + (t * t)) / ((nu - 1) * (1 - level));
        return new LossTail(scale * t, scale * shortfall, nu, level, horizon);
    }

    /// <summary>The loss that is exceeded with probability 1 - level, for a volatility per period.</summary>
    public double ValueAtRisk(double volatility) => _valueAtRisk * CheckVolatility(volatility);

    /// <summary>The mean loss beyond the value at risk, for a volatility per period.</summary>
    public double ExpectedShortfall(double volatility) => _expectedShortfall * CheckVolatility(volatility);

    internal static LossTail Of(double? degreesOfFreedom, double level, double horizon) =>
        degreesOfFreedom is double freedom ? StudentT(freedom, level, horizon) : Normal(level, horizon);

    private static double CheckVolatility(double volatility) => volatility >= 0 && double.IsFinite(volatility)
        ? volatility
        : throw new ArgumentOutOfRangeException(nameof(volatility), "A volatility must be finite and not negative.");

    private static void CheckArguments(double level, double horizon)
    {
        if (level is not (>= 0.5 and < 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(level), "The level must be from 0.5 to below 1: 0.99 for the worst 1%.");
        }

        if (!(horizon > 0 && double.IsFinite(horizon)))
        {
            throw new ArgumentOutOfRangeException(nameof(horizon), "The horizon must be a positive number of periods.");
        }
    }
}
