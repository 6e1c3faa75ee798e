using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The half-lives of a forecast, in periods of its data.</summary>
/// <remarks>
/// They are stated for daily data. Where a period is n days, risk drifts n times as far from one return to the next.
/// The best balance of that drift against noise is then sqrt(n) times fewer periods, not n times.
/// </remarks>
internal readonly struct TimeScales(int horizon, double periodDays)
{
    /// <summary>Data with no dates, or with more than one return a day, counts as daily.</summary>
    public static TimeScales Of(int horizon, ReadOnlySpan<DateTime> dates) =>
        new(horizon, Math.Max(1, TradingTime.DaysPerRow(dates)));

    public int Horizon => horizon;

    /// <summary>The trading days in a period.</summary>
    public double PeriodDays => periodDays;

    public double Slow => Tuning.SlowDays / Math.Sqrt(periodDays);

    public double Recent => Tuning.RecentDays / Math.Sqrt(periodDays);

    /// <summary>The periods that are used. Older ones would cost as much and count a sixteenth or less.</summary>
    public int Longest => (int)(4 * Slow);

    private double Fastest =>
        Tuning.FastestDays * Math.Pow(horizon * periodDays, Tuning.HorizonPower) / Math.Sqrt(periodDays);

    /// <summary>Weights that sum to 1: an exponential, times the evidence that each day holds.</summary>
    public static Span<double> Weights(double halfLife, ReadOnlySpan<double> evidence, Workspace scratch)
    {
        Span<double> weights = scratch.Take<double>(evidence.Length);
        double weight = 1, decay = DayWeights.Decay(age: 1, halfLife);
        for (int day = weights.Length - 1; day >= 0; day--, weight = Math.Max(weight * decay, DayWeights.Smallest))
        {
            weights[day] = weight * evidence[day];
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        return weights;
    }

    /// <summary>An equal mix of such weights, for the few shortest half-lives.</summary>
    public Span<double> FastWeights(int halfLives, ReadOnlySpan<double> evidence, Workspace scratch)
    {
        Span<double> mix = scratch.Take(evidence.Length, 0.0);
        for (int k = 0; k < halfLives; k++)
        {
            Span<double> one = Weights(Fastest * Math.Pow(Tuning.NextSlower, k), evidence, scratch);
            TensorPrimitives.MultiplyAdd(one, 1.0 / halfLives, mix, mix);
        }

        return mix;
    }
}
