using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Step 3: finds the residual correlations that reach a cut. They are kept with their spreads, so that any higher cut
/// can be applied without sweeping again.
/// </summary>
internal sealed class PairSweep(DayWeights weights, Universe universe, Regression regression)
{
    private const double Identical = 0.999;
    private const int BytesPerPair = 64;
    private const int PairsPerTask = 512;

    private readonly PairList _pairs = new();

    public long Bytes => _pairs.Bytes;

    /// <summary>Omega for a constant C: C sqrt(ln p / T).</summary>
    public double OmegaFor(double constant) => constant * Math.Sqrt(Math.Log(universe.Count) / weights.EffectiveDays);

    public void Run(Sample sample, double omega, FitOptions options, WorkerTeam team)
    {
        bool adaptive = options.Scale == ThresholdScale.Adaptive;
        _pairs.Limit = (int)Math.Clamp(options.MemoryBudget / BytesPerPair, 1 << 20, 1 << 28);
        KernelSet.Widest.Sweep(new SweepInput(regression.Residuals, weights.Gains, omega, adaptive), _pairs, team);
        if (_pairs.Overflowed)
        {
            throw new ArgumentException(
                Invariant($"More than {_pairs.Limit:N0} pairs pass the cut at omega = {omega:G3}, ")
                + "which the memory budget cannot hold. Raise the constant or omega, allow latent factors, "
                + "or raise the memory budget.");
        }

        if (universe.HasGaps)
        {
            team.Run(new OverlapJob(this, sample.Returns, adaptive), WorkerTeam.TasksFor(_pairs.Count, PairsPerTask));
        }
    }

    /// <summary>Writes the thresholded correlation matrix, for an omega no lower than the sweep's.</summary>
    public void Apply(ThresholdRule rule, double omega, SparseSymmetric correlation, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> kept = scratch.Take<double>(_pairs.Count);
        switch (rule)
        {
            case ThresholdRule.AdaptiveLasso:
                Threshold.Apply<Threshold.AdaptiveLasso>(_pairs.Products, _pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Hard:
                Threshold.Apply<Threshold.Hard>(_pairs.Products, _pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Soft:
                Threshold.Apply<Threshold.Soft>(_pairs.Products, _pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Scad:
                Threshold.Apply<Threshold.Scad>(_pairs.Products, _pairs.Spreads, omega, kept);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(rule));
        }

        correlation.Assign(scratch.Take(universe.Count, 1.0), _pairs.Firsts, _pairs.Seconds, kept, scratch);
    }

    /// <summary>Names each asset that moves as one with an earlier asset.</summary>
    public void NameIdenticalPairs(IReadOnlyList<string> assets, List<FitWarning> warnings, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<bool> named = scratch.Take(universe.Count, false);
        ReadOnlySpan<double> correlations = _pairs.Products;
        for (int k = 0; k < correlations.Length; k++)
        {
            if (Math.Abs(correlations[k]) >= Identical && !named[_pairs.Seconds[k]])
            {
                named[_pairs.Seconds[k]] = true;
                warnings.Add(new FitWarning(
                    FitWarningKind.IdenticalAssets,
                    assets[_pairs.Firsts[k]],
                    assets[_pairs.Seconds[k]],
                    correlations[k]));
            }
        }
    }

    /// <summary>
    /// The sweep summed over the days that a pair shares, but scaled each series by all of its own. Rescaling by the
    /// shared days gives their correlation, which cannot pass 1. The adaptive spread scales along with it, and already
    /// asks more of a shorter overlap; the plain one is made to.
    /// </summary>
    private void RescaleToOverlap(MatrixView returns, int pair, bool adaptive)
    {
        int first = _pairs.Firsts[pair], second = _pairs.Seconds[pair];
        Universe.History one = universe.Members[first], other = universe.Members[second];
        if (!one.HasGaps && !other.HasGaps)
        {
            return;
        }

        ReadOnlySpan<double> x = returns.Column(one.Column), y = returns.Column(other.Column), roots = weights.Roots;
        ReadOnlySpan<double> u = regression.Residuals.Column(first), v = regression.Residuals.Column(second);
        double overlap = 0, uu = 0, vv = 0;
        for (int day = 0; day < x.Length; day++)
        {
            if (!double.IsNaN(x[day] + y[day]))
            {
                (overlap, uu, vv) =
                    (overlap + (roots[day] * roots[day]), uu + (u[day] * u[day]), vv + (v[day] * v[day]));
            }
        }

        double scale = 1 / (Math.Sqrt(uu) * Math.Sqrt(vv));
        _pairs.Products[pair] *= scale;
        _pairs.Spreads[pair] = adaptive ? _pairs.Spreads[pair] * scale : Math.Max(scale, 1 / Math.Sqrt(overlap));
    }

    private readonly ref struct OverlapJob(PairSweep step, MatrixView returns, bool adaptive) : IJob
    {
        private readonly MatrixView _returns = returns;

        public void Run(int task, Workspace scratch)
        {
            for (int pair = task * PairsPerTask; pair < Math.Min(step._pairs.Count, (task + 1) * PairsPerTask); pair++)
            {
                step.RescaleToOverlap(_returns, pair, adaptive);
            }
        }
    }
}
