using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the near-twins: share classes, funds on one index, a currency and its inverse. A cut would damage such a
/// hedge, since it shrinks every correlation.
/// </summary>
/// <remarks>
/// Assets rank by the length of their history and then by calm, so that their order in the data does not matter. Each
/// becomes the child of the senior asset with which it correlates most, if that is strongly. So there is no cycle.
/// </remarks>
internal static class LinkSearch
{
    /// <summary>
    /// Among fewer assets a component is hardly more than a few of them, so their returns are searched.
    /// </summary>
    public const int FewestForResiduals = 10;

    private const double Strong = 0.7;

    // A strong correlation shows in a short sum of the days as well, at a quarter of the cost. The cut there is far
    // enough below it for that sum's noise, and for a twin with a short history.
    private const int FoldedDays = 128;
    private const double FoldedCut = 3.4;

    // A spread has a gap wherever its parent has one.
    private const double LeastOverlap = 0.9;

    /// <summary>Searches, and names the pairs that move as one.</summary>
    /// <param name="data">The weights and gaps.</param>
    /// <param name="volatilities">The assets' volatilities, by which they rank.</param>
    /// <param name="series">The series in which to measure hedge ratios, not weighted.</param>
    /// <param name="clipped">The same, as a sweep wants them.</param>
    /// <param name="pairs">Room for the sweep.</param>
    /// <param name="links">The result.</param>
    /// <param name="warnings">Receives the names.</param>
    /// <param name="team">The threads.</param>
    public static void Run(
        WeightedSample data,
        ReadOnlySpan<double> volatilities,
        MatrixView series,
        MatrixView clipped,
        PairList pairs,
        LinkSet links,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        SweepFolded(clipped, pairs, team);
        PairSweep.Remeasure(data, clipped, pairs, team);

        Span<int> parents = scratch.Take(data.Assets, -1), line = scratch.Take<int>(data.Assets);
        Span<double> correlations = scratch.Take(data.Assets, Strong);
        for (int pair = 0; pair < pairs.Count; pair++)
        {
            (int parent, int child, double strength) =
                (pairs.Firsts[pair], pairs.Seconds[pair], Math.Abs(pairs.Products[pair]));
            (parent, child) =
                strength <= Strong || IsSenior(data, volatilities, parent, child) ? (parent, child) : (child, parent);
            if (strength > Math.Abs(correlations[child]) && strength > Chance(data, child)
                && Covers(data, parent, child))
            {
                (parents[child], correlations[child]) = (parent, pairs.Products[pair]);
            }
        }

        links.Clear(data.Assets);
        for (int asset = 0; asset < data.Assets; asset++)
        {
            // Up to an asset that is done or has no parent, and then down again, so that parents come first.
            int depth = 0;
            for (int next = asset; parents[next] >= 0; next = parents[next])
            {
                line[depth++] = next;
            }

            while (depth > 0)
            {
                int child = line[--depth], parent = parents[child];
                links.Add(child, parent, HedgeRatio(data, series, child, parent, scratch));
                parents[child] = -1;
                if (Math.Abs(correlations[child]) >= PairSweep.Identical)
                {
                    warnings.Add(
                        new(FitWarningKind.IdenticalAssets, data.Name(parent), data.Name(child), correlations[child]));
                }
            }
        }
    }

    private static void SweepFolded(MatrixView clipped, PairList pairs, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan folded = team.Scratch.TakeMatrix(Math.Min(FoldedDays, clipped.Rows), clipped.Columns);
        AssetBatches.Run(new FoldJob(clipped, folded), clipped.Columns, team);
        double cut = Math.Min(FoldedCut / Math.Sqrt(folded.Rows), Strong);
        pairs.Limit = PairSweep.MostPairs;
        KernelSet.Widest.Sweep(
            new SweepInput(folded, team.Scratch.Take(folded.Rows, 1.0), cut, adaptive: false), pairs, team);
        PairSweep.CheckOverflow(pairs, cut);
    }

    /// <summary>A standard error above the largest correlation among so many unrelated assets, by Fisher's z.</summary>
    private static double Chance(in WeightedSample data, int asset) => Math.Tanh(
        (Math.Sqrt(4 * Math.Log(data.Assets)) + 1) / Math.Sqrt(Math.Max(1, data.Histories[asset].EffectiveDays - 3)));

    private static bool IsSenior(in WeightedSample data, ReadOnlySpan<double> volatilities, int one, int other)
    {
        int longer = data.Histories[one].Days - data.Histories[other].Days;
        double calmer = volatilities[other] - volatilities[one];
        return longer != 0 ? longer > 0
            : calmer != 0 ? calmer > 0
            : string.CompareOrdinal(data.Name(one), data.Name(other)) < 0;
    }

    private static bool Covers(in WeightedSample data, int parent, int child)
    {
        if (!data.Histories[parent].HasGaps)
        {
            return true;
        }

        ReadOnlySpan<double> own = data.Returns(child), other = data.Returns(parent);
        double shared = 0;
        for (int day = 0; day < own.Length; day++)
        {
            shared += double.IsNaN(own[day] + other[day]) ? 0 : data.Roots[day] * data.Roots[day];
        }

        return shared >= LeastOverlap * data.Histories[child].Coverage;
    }

    /// <summary>The slope of the child on its parent, over the days that both have.</summary>
    private static double HedgeRatio(
        in WeightedSample data, MatrixView series, int child, int parent, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> x = scratch.Take<double>(data.Days), y = scratch.Take<double>(data.Days);
        data.Weigh(child, series.Column(child), y);
        data.Weigh(parent, series.Column(parent), x);
        data.ClearGaps(child, x);
        return TensorPrimitives.Dot<double>(x, y) / TensorPrimitives.SumOfSquares<double>(x);
    }

    private readonly ref struct FoldJob(MatrixView series, MatrixSpan folded) : IAssetJob
    {
        private readonly MatrixView _series = series;
        private readonly MatrixSpan _folded = folded;

        public void Run(int first, int count, Workspace scratch)
        {
            for (int asset = first; asset < first + count; asset++)
            {
                Span<double> sum = _folded.Column(asset);
                sum.Clear();
                for (int day = 0; day < _series.Rows; day += sum.Length)
                {
                    ReadOnlySpan<double> part =
                        _series.Column(asset).Slice(day, Math.Min(sum.Length, _series.Rows - day));
                    TensorPrimitives.Add(sum[..part.Length], part, sum);
                }

                GramSchmidt.Normalize(sum);
            }
        }
    }
}
