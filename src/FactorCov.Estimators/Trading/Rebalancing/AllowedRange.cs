namespace FactorCov;

/// <summary>What a weight or an exposure may be: within its own range, and within one around the benchmark's.</summary>
internal readonly record struct AllowedRange(
    (double Minimum, double Maximum) Own, (double Minimum, double Maximum) Active, double Benchmark)
{
    public double Lower => Math.Max(Own.Minimum, Benchmark + Active.Minimum);

    public double Upper => Math.Min(Own.Maximum, Benchmark + Active.Maximum);

    public RebalanceLimit Floor(RebalanceLimitKind kind, string name) =>
        new(kind, name, Lower, 0) { Benchmark = Lower == Own.Minimum ? null : Benchmark };

    public RebalanceLimit Ceiling(RebalanceLimitKind kind, string name) =>
        new(kind, name, Upper, 0) { Benchmark = Upper == Own.Maximum ? null : Benchmark };
}
