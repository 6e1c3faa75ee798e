using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the assets whose own risk has plainly changed, as under a cash bid or when a peg breaks, and brings their
/// earlier returns to the size of the later ones. No half-life could follow such a step.
/// </summary>
internal static class RiskChanges
{
    // How many times wilder or calmer is plain. An optimiser piles into a calm asset, so calm needs more proof.
    private const double Wilder = 3;
    private const double Calmer = 7;

    // The logarithm of a likelihood ratio for Laplace returns, and the fewest moves on either side.
    private const double Evidence = 20;
    private const int FewestSince = 10;
    private const int FewestBefore = 60;

    // A bid may fail, so a calmed asset keeps this share of its earlier size as doubt.
    private const double Relapse = 0.47;

    /// <summary>Rescales the series, and adds the chance of a relapse to their doubts.</summary>
    public static void Follow(
        Sample sample,
        MatrixSpan series,
        ReadOnlySpan<double> sizes,
        int skipped,
        Span<double> doubts,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        Span<double> units = team.Scratch.Take<double>(sizes.Length);
        Span<(int Day, double Ratio)> changes = team.Scratch.Take<(int, double)>(series.Columns, default);
        TensorPrimitives.Sqrt(sizes, units);
        TensorPrimitives.Reciprocal(units, units);
        AssetBatches.Run(new Job(series, units, changes, doubts), series.Columns, team);
        for (int asset = 0; asset < changes.Length; asset++)
        {
            if (changes[asset] is (> 0 and int day, double ratio))
            {
                warnings.Add(new FitWarning(FitWarningKind.ChangedRisk, sample.AssetNames[asset], null, ratio)
                {
                    FirstDay = skipped + day,
                    LastDay = skipped + sample.Days - 1,
                    FirstDate = sample.Dates.IsEmpty ? null : sample.Dates[day],
                    LastDate = sample.Dates.IsEmpty ? null : sample.Dates[^1],
                });
            }
        }
    }

    private static bool IsPlain(double now, double then) => now > Wilder * then || then > Calmer * now;

    /// <summary>Finds the likeliest place for a step in some sizes, which it reorders.</summary>
    /// <returns>The number of sizes before it and their mean, and the ratio. Zeros if no step is plain.</returns>
    private static (int Before, double Then, double Ratio) Find(Span<double> sizes)
    {
        (double total, double since, double best) = (TensorPrimitives.Sum<double>(sizes), 0, Evidence);
        (int Before, double Then, double Ratio) step = default;
        for (int after = 1, before = sizes.Length - 1; before >= FewestBefore; after++, before--)
        {
            since += sizes[before];
            if (after >= FewestSince && since < total && IsPlain(since * before, (total - since) * after))
            {
                double mean = total / sizes.Length, now = since / after, then = (total - since) / before;
                double evidence = (after * Math.Log(mean / now)) + (before * Math.Log(mean / then));
                (best, step) = evidence > best ? (evidence, (before, then, now / then)) : (best, step);
            }
        }

        if (step.Before == 0)
        {
            return default;
        }

        // A jump or two moves a mean, but no median. The less extreme of the two is believed.
        double typical = Median.Of(sizes[step.Before..]) / Median.Of(sizes[..step.Before]);
        step.Ratio = step.Ratio > 1 ? Math.Min(step.Ratio, typical) : Math.Max(step.Ratio, typical);
        return IsPlain(step.Ratio, 1) ? step : default;
    }

    private readonly ref struct Job(
        MatrixSpan series, ReadOnlySpan<double> units, Span<(int Day, double Ratio)> changes, Span<double> doubts)
        : IAssetJob
    {
        private readonly MatrixSpan _series = series;
        private readonly ReadOnlySpan<double> _units = units;
        private readonly Span<(int Day, double Ratio)> _changes = changes;
        private readonly Span<double> _doubts = doubts;

        public void Run(int first, int count, Workspace scratch)
        {
            Span<double> sizes = scratch.Take<double>(_units.Length);
            Span<int> days = scratch.Take<int>(_units.Length);
            double lately = Math.Max(1, 1 / TensorPrimitives.Average(_units[Math.Max(0, _units.Length - 21)..]));
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> returns = _series.Column(asset);
                int moves = 0;
                for (int day = 0; day < returns.Length; day++)
                {
                    (sizes[moves], days[moves]) = (Math.Abs(returns[day]) * _units[day], day);
                    moves += sizes[moves] > 0 ? 1 : 0;
                }

                if (Find(sizes[..moves]) is (> 0 and int before, double then, double ratio))
                {
                    _changes[asset] = (days[before], ratio);
                    _doubts[asset] += ratio < 1 ? Math.Pow(Relapse * then * lately, 2) : 0;
                    TensorPrimitives.Multiply(returns[..days[before]], ratio, returns[..days[before]]);
                }
            }
        }
    }
}
