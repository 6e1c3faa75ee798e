using System.Numerics.Tensors;
using FactorCov.Kernels;
using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// Finds the residual correlations that reach a cut. They are kept with their spreads, so that any higher cut
/// can be applied without sweeping again.
/// </summary>
internal static class PairSweep
{
    /// <summary>The correlation from which two assets are said to move as one.</summary>
    public const double Identical = 0.999;

    private const int MostPairs = 1 << 28;
    private const int BytesPerPair = 64;
    private const int PairsPerTask = 512;

    /// <summary>Omega for a constant C: C sqrt(ln p / T).</summary>
    public static double OmegaFor(double constant, WeightedSample data) =>
        constant * Math.Sqrt(Math.Log(data.Assets) / data.EffectiveDays);

    /// <summary>Sweeps weighted residuals of unit length, which are 0 where the data has a gap.</summary>
    public static void Run(
        WeightedSample data,
        MatrixView residuals,
        double omega,
        ThresholdScale scale,
        long memoryBudget,
        PairList pairs,
        WorkerTeam team)
    {
        bool adaptive = scale == ThresholdScale.Adaptive;
        RunWithZeros(new SweepInput(residuals, data.Gains, omega, adaptive), memoryBudget, pairs, team);
        if (data.HasGaps)
        {
            team.Run(
                new MeasureJob(data, residuals, adaptive, afresh: false, pairs),
                WorkerTeam.TasksFor(pairs.Count, PairsPerTask));
        }
    }

    /// <summary>The same, but a gap counts as zero, so a pair that shares few days has a small correlation.</summary>
    public static void RunWithZeros(SweepInput input, long memoryBudget, PairList pairs, WorkerTeam team)
    {
        pairs.Limit = (int)Math.Clamp(memoryBudget / BytesPerPair, 1 << 20, MostPairs);
        KernelSet.Widest.Sweep(input, pairs, team);
        if (pairs.Overflowed)
        {
            throw new ArgumentException(
                Invariant($"More than {pairs.Limit:N0} pairs pass the cut at omega = {input.Level:G3}, ")
                + "which the memory budget cannot hold. Raise the constant or omega, allow latent factors, "
                + "or raise the memory budget.");
        }
    }

    /// <summary>Measures the correlations of some pairs that were found by other means.</summary>
    public static void Remeasure(WeightedSample data, MatrixView residuals, PairList pairs, WorkerTeam team) =>
        team.Run(
            new MeasureJob(data, residuals, adaptive: false, afresh: true, pairs),
            WorkerTeam.TasksFor(pairs.Count, PairsPerTask));

    /// <summary>Writes the thresholded correlation matrix, for an omega no lower than the sweep's.</summary>
    public static void Apply(
        PairList pairs, int assets, ThresholdRule rule, double omega, SparseSymmetric correlation, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> kept = scratch.Take<double>(pairs.Count);
        switch (rule)
        {
            case ThresholdRule.AdaptiveLasso:
                Threshold.Apply<Threshold.AdaptiveLasso>(pairs.Products, pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Hard:
                Threshold.Apply<Threshold.Hard>(pairs.Products, pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Soft:
                Threshold.Apply<Threshold.Soft>(pairs.Products, pairs.Spreads, omega, kept);
                break;
            case ThresholdRule.Scad:
                Threshold.Apply<Threshold.Scad>(pairs.Products, pairs.Spreads, omega, kept);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(rule));
        }

        correlation.Assign(scratch.Take(assets, 1.0), pairs.Firsts, pairs.Seconds, kept, scratch);
    }

    /// <summary>Names each asset that moves as one with an earlier asset.</summary>
    public static void NameIdenticalPairs(
        PairList pairs, IReadOnlyList<string> assets, List<FitWarning> warnings, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<bool> named = scratch.Take(assets.Count, false);
        ReadOnlySpan<double> correlations = pairs.Products;
        for (int k = 0; k < correlations.Length; k++)
        {
            if (Math.Abs(correlations[k]) >= Identical && !named[pairs.Seconds[k]])
            {
                named[pairs.Seconds[k]] = true;
                warnings.Add(new FitWarning(
                    FitWarningKind.IdenticalAssets,
                    assets[pairs.Firsts[k]],
                    assets[pairs.Seconds[k]],
                    correlations[k]));
            }
        }
    }

    /// <summary>
    /// The sweep summed over the days that a pair shares, but scaled each series by all of its own. Rescaling by the
    /// shared days gives their correlation, which cannot pass 1. The adaptive spread scales along with it, and already
    /// asks more of a shorter overlap; the plain one is made to.
    /// </summary>
    private readonly ref struct MeasureJob(
        WeightedSample data, MatrixView residuals, bool adaptive, bool afresh, PairList pairs) : IJob
    {
        private readonly WeightedSample _data = data;
        private readonly MatrixView _residuals = residuals;

        public void Run(int task, Workspace scratch)
        {
            Span<double> shared = scratch.Take<double>(_data.Days), products = pairs.Products, spreads = pairs.Spreads;
            for (int pair = task * PairsPerTask; pair < Math.Min(pairs.Count, (task + 1) * PairsPerTask); pair++)
            {
                int first = pairs.Firsts[pair], second = pairs.Seconds[pair];
                if (afresh)
                {
                    products[pair] = TensorPrimitives.Dot(_residuals.Column(first), _residuals.Column(second));
                }

                if (products[pair] != 0 && (_data.Histories[first].HasGaps || _data.Histories[second].HasGaps))
                {
                    double scale = 1 / (LengthOn(second, first, shared) * LengthOn(first, second, shared));
                    products[pair] *= scale;
                    spreads[pair] =
                        adaptive ? spreads[pair] * scale : Math.Max(scale, 1 / RootOfOverlap(first, second, shared));
                }
            }
        }

        /// <summary>The length of one asset's residual on the days that another has.</summary>
        private double LengthOn(int other, int asset, Span<double> room)
        {
            if (!_data.Histories[other].HasGaps)
            {
                return 1;
            }

            Presence.Keep(_data.Returns(other), _residuals.Column(asset), room);
            return TensorPrimitives.Norm(room);
        }

        private double RootOfOverlap(int first, int second, Span<double> room)
        {
            Presence.Keep(_data.Returns(first), _data.Roots, room);
            _data.ClearGaps(second, room);
            return TensorPrimitives.Norm(room);
        }
    }
}
