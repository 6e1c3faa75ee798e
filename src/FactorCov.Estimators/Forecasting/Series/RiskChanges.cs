using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the assets whose own risk has plainly changed, as under a cash bid or when a peg breaks, and brings their
/// earlier returns to the size of the later ones. No half-life could follow such a step.
/// </summary>
internal static class RiskChanges
{
    // Days are taken in runs of one vector, counted from the last.
    private const int RunDays = 4;

    // A median needs this many runs to tell a step from a jump.
    private const int FewestRuns = 3;

    /// <summary>Rescales the series, and names the assets.</summary>
    /// <param name="sample">The names and dates.</param>
    /// <param name="series">Its returns.</param>
    /// <param name="sizes">The days' sizes, which take a crisis that all share out of each asset's.</param>
    /// <param name="skipped">The days of the user's data that come before these.</param>
    /// <param name="warnings">Receives the names.</param>
    /// <param name="team">The threads.</param>
    /// <returns><see cref="ForecastSeries.SizesBeforeCalm"/>, in the caller's frame of the team's scratch.</returns>
    public static ReadOnlySpan<double> Follow(
        Sample sample,
        MatrixSpan series,
        ReadOnlySpan<double> sizes,
        int skipped,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        Span<double> calmed = team.Scratch.Take(series.Columns, 0.0), units = team.Scratch.Take<double>(sizes.Length);
        Span<Change> changes = team.Scratch.Take<Change>(series.Columns);
        TensorPrimitives.Sqrt(sizes, units);
        TensorPrimitives.Reciprocal(units, units);
        AssetBatches.Run(new Job(series, units, changes), series.Columns, team);
        for (int asset = 0; asset < changes.Length; asset++)
        {
            if (changes[asset] is ( > 0 and int day, double before, double ratio))
            {
                calmed[asset] = ratio < 1 ? before : 0;
                TensorPrimitives.Multiply(series.Column(asset)[..day], ratio, series.Column(asset)[..day]);
                FitWarning warning =
                    sample.Warning(
                        FitWarningKind.ChangedRisk, sample.AssetNames[asset], null, ratio, day, sample.Days - 1);
                warnings.Add(warning with { FirstDay = skipped + day, LastDay = skipped + warning.LastDay });
            }
        }

        return calmed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlain(double now, double then) => now > Tuning.Wilder * then || then > Tuning.Calmer * now;

    /// <summary>Finds the likeliest step in the mean size of a series' moves, if it is plain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Change Find(ReadOnlySpan<double> returns, ReadOnlySpan<double> units, Span<Moves> runs)
    {
        // The runs in which the price moved, the latest first.
        (int count, double total, int moves) = (0, 0, 0);
        for (int day = returns.Length - RunDays; day >= 0; day -= RunDays)
        {
            Vector256<double> sizes = Vector256.Abs(Vector256.Create(returns[day..])) * Vector256.Create(units[day..]);
            Vector256<double> moved = Vector256.GreaterThan(sizes, default);
            Moves run =
                new(day, BitOperations.PopCount(moved.ExtractMostSignificantBits()), Vector256.Sum(sizes & moved));
            runs[count] = run;
            (count, total, moves) = (count + (run.Count > 0 ? 1 : 0), total + run.Sum, moves + run.Count);
        }

        (int split, double best, double since, int after) = (0, Tuning.ChangeEvidence, 0, 0);
        Change change = default;
        for (int k = 0; k < count && moves - after - runs[k].Count >= Universe.UsualMinimumHistory; k++)
        {
            (since, after) = (since + runs[k].Sum, after + runs[k].Count);
            if (IsPlain(since * (moves - after), (total - since) * after) && k + 1 >= FewestRuns && since < total)
            {
                // The likelihood ratio of Laplace returns with two sizes against one.
                double mean = total / moves, now = since / after, then = (total - since) / (moves - after);
                double evidence = (after * Math.Log(mean / now)) + ((moves - after) * Math.Log(mean / then));
                (split, best, change) =
                    evidence > best
                        ? (k + 1, evidence, new Change(runs[k].Day, then, now / then))
                        : (split, best, change);
            }
        }

        if (split == 0)
        {
            return default;
        }

        // A jump or two moves a mean, but no median. The less extreme of the two is believed.
        double typical = Median.Lower(runs[..split]).Mean / Median.Lower(runs[split..count]).Mean;
        double ratio = change.Ratio > 1 ? Math.Min(change.Ratio, typical) : Math.Max(change.Ratio, typical);
        return IsPlain(ratio, 1) ? change with { Ratio = ratio } : default;
    }

    /// <summary>The first day of a new size, the mean size before it, and the new one over that.</summary>
    private readonly record struct Change(int Day, double Before, double Ratio);

    private readonly record struct Moves(int Day, int Count, double Sum) : IComparable<Moves>
    {
        public double Mean => Sum / Count;

        public int CompareTo(Moves other) => Mean.CompareTo(other.Mean);
    }

    private readonly ref struct Job(MatrixView series, ReadOnlySpan<double> units, Span<Change> changes) : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly ReadOnlySpan<double> _units = units;
        private readonly Span<Change> _changes = changes;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<Moves> runs = scratch.Take<Moves>(_units.Length / RunDays);
            for (int asset = first; asset < first + count; asset++)
            {
                _changes[asset] = Find(_series.Column(asset), _units, runs);
            }
        }
    }
}
