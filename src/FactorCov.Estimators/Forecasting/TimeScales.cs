using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The half-lives of a forecast, in periods of its data.</summary>
/// <remarks>
/// They are stated for daily data. Where a period is n days, risk drifts n times as far from one return to the next.
/// The best balance of that drift against noise is then sqrt(n) times fewer periods, not n times.
/// </remarks>
internal readonly struct TimeScales
{
    private const double SlowDays = 252;
    private const double RecentDays = 42;

    // The shortest half-life grows from 5 days, for one day ahead, to 10 for a month ahead.
    private const double FastestDays = 5;
    private const double HorizonPower = 0.228;
    private const double NextFaster = 4.1;

    private readonly double _root;
    private readonly double _fastest;

    public TimeScales(int horizon, ReadOnlySpan<DateTime> dates, Workspace scratch)
    {
        PeriodDays = TradingDaysBetween(dates, scratch);
        _root = Math.Sqrt(PeriodDays);
        _fastest = FastestDays * Math.Pow(horizon * PeriodDays, HorizonPower) / _root;
    }

    /// <summary>
    /// The trading days in a period. Data with no dates, or with more than one return a day, is daily.
    /// </summary>
    public double PeriodDays { get; }

    /// <summary>That of loadings and correlations.</summary>
    public double Slow => SlowDays / _root;

    /// <summary>That of how one asset's volatility differs from the others'.</summary>
    public double Recent => RecentDays / _root;

    /// <summary>The periods that are used. Older ones would cost as much and count a sixteenth or less.</summary>
    public int Longest => (int)(4 * Slow);

    /// <summary>Weights that sum to 1: one exponential, times the evidence that each day holds.</summary>
    public static Span<double> Weights(double halfLife, ReadOnlySpan<double> evidence, Workspace scratch) =>
        Mix([halfLife], evidence, scratch);

    /// <summary>
    /// The weights of the factors' sizes. Volatility has a long memory, which three half-lives imitate.
    /// </summary>
    public Span<double> FastWeights(ReadOnlySpan<double> evidence, Workspace scratch) =>
        Mix([_fastest, _fastest * NextFaster, _fastest * NextFaster * NextFaster], evidence, scratch);

    /// <summary>
    /// The weights of the common level of specific risk. Every asset measures it, so it can be faster.
    /// </summary>
    public Span<double> LevelWeights(ReadOnlySpan<double> evidence, Workspace scratch) =>
        Mix([_fastest, _fastest * NextFaster], evidence, scratch);

    private static Span<double> Mix(
        scoped ReadOnlySpan<double> halfLives, ReadOnlySpan<double> evidence, Workspace scratch)
    {
        Span<double> weights = scratch.Take(evidence.Length, 0.0);
        using Workspace.Frame frame = scratch.Enter();
        Span<double> one = scratch.Take<double>(evidence.Length);
        foreach (double halfLife in halfLives)
        {
            double weight = 1, decay = DayWeights.Decay(age: 1, halfLife);
            for (int day = one.Length - 1; day >= 0; day--, weight = Math.Max(weight * decay, DayWeights.Smallest))
            {
                one[day] = weight * evidence[day];
            }

            TensorPrimitives.MultiplyAdd(
                one, 1 / (halfLives.Length * TensorPrimitives.Sum<double>(one)), weights, weights);
        }

        return weights;
    }

    private static double TradingDaysBetween(ReadOnlySpan<DateTime> dates, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> steps = scratch.Take<double>(Math.Clamp(dates.Length - 1, 0, 15));
        for (int k = 1; k <= steps.Length; k++)
        {
            steps[k - 1] = (dates[^k] - dates[^(k + 1)]).TotalDays;
        }

        Ascending.Sort(steps);
        return steps.IsEmpty ? 1 : Math.Max(1, Math.Round(steps[steps.Length / 2] * 252 / 365.25));
    }
}
