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
    // A strong correlation shows in a short sum of the days as well, at a quarter of the cost. The cut there is far
    // enough below it for that sum's noise, and for a twin with a short history.
    private const int FoldedDays = 128;
    private const double FoldedCut = 3.4;

    /// <summary>Searches, and names the pairs that move as one.</summary>
    /// <param name="regressed">The established series.</param>
    /// <param name="volatilities">Every asset's volatility.</param>
    /// <param name="clipped">The residuals, as a sweep wants them.</param>
    /// <param name="candidates">Room for the sweep.</param>
    /// <param name="warnings">Receives the names.</param>
    /// <param name="team">The threads.</param>
    /// <returns>The links, in the caller's frame of the team's scratch.</returns>
    public static Links Run(
        Regressed regressed,
        ReadOnlySpan<double> volatilities,
        MatrixView clipped,
        PairList candidates,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        WeightedSample data = regressed.Data;
        Workspace scratch = team.Scratch;
        Span<SparseCongruence.Term> terms = scratch.Take<SparseCongruence.Term>(data.Assets);
        Span<bool> isChild = scratch.Take(volatilities.Length, false);
        using Workspace.Frame frame = scratch.Enter();
        SweepFolded(clipped, candidates, team);
        PairSweep.Remeasure(data, clipped, candidates, team);
        Span<int> parents = scratch.Take(data.Assets, -1), line = scratch.Take<int>(data.Assets);
        Span<double> correlations = scratch.Take(data.Assets, Tuning.TwinCorrelation);
        ChooseParents(data, volatilities, candidates, parents, correlations);

        int count = 0;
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
                double ratio = HedgeRatio(regressed, child, parent, scratch);
                terms[count++] = new(data.Histories[child].Column, data.Histories[parent].Column, ratio);
                (isChild[data.Histories[child].Column], parents[child]) = (true, -1);
                if (Math.Abs(correlations[child]) >= PairSweep.Identical)
                {
                    warnings.Add(
                        new(FitWarningKind.IdenticalAssets, data.Name(parent), data.Name(child), correlations[child]));
                }
            }
        }

        return new Links(terms[..count], isChild);
    }

    private static void ChooseParents(
        in WeightedSample data,
        ReadOnlySpan<double> volatilities,
        PairList pairs,
        Span<int> parents,
        Span<double> correlations)
    {
        for (int pair = 0; pair < pairs.Count; pair++)
        {
            (int one, int other, double strength) =
                (pairs.Firsts[pair], pairs.Seconds[pair], Math.Abs(pairs.Products[pair]));
            if (strength > Tuning.TwinCorrelation)
            {
                (int parent, int child) = IsSenior(data, volatilities, one, other) ? (one, other) : (other, one);
                if (strength > Math.Max(Math.Abs(correlations[child]), Chance(data, child))
                    && Covers(data, parent, child))
                {
                    (parents[child], correlations[child]) = (parent, pairs.Products[pair]);
                }
            }
        }
    }

    private static void SweepFolded(MatrixView clipped, PairList pairs, WorkerTeam team)
    {
        using Workspace.Frame frame = team.Scratch.Enter();
        MatrixSpan folded = team.Scratch.TakeMatrix(Math.Min(FoldedDays, clipped.Rows), clipped.Columns);
        AssetBatches.Run(new FoldJob(clipped, folded), clipped.Columns, team);
        double cut = Math.Min(FoldedCut / Math.Sqrt(folded.Rows), Tuning.TwinCorrelation);
        SweepInput input = new(folded, team.Scratch.Take(folded.Rows, 1.0), cut, adaptive: false);
        PairSweep.RunWithZeros(input, memoryBudget: long.MaxValue, pairs, team);
    }

    /// <summary>A standard error above the largest correlation among so many unrelated assets, by Fisher's z.</summary>
    private static double Chance(in WeightedSample data, int asset) => Math.Tanh(
        (Math.Sqrt(4 * Math.Log(data.Assets)) + 1) / Math.Sqrt(Math.Max(1, data.Histories[asset].EffectiveDays - 3)));

    private static bool IsSenior(in WeightedSample data, ReadOnlySpan<double> volatilities, int one, int other)
    {
        int longer = data.Histories[one].Days - data.Histories[other].Days;
        double calmer = volatilities[data.Histories[other].Column] - volatilities[data.Histories[one].Column];
        return longer != 0 ? longer > 0
            : calmer != 0 ? calmer > 0
            : string.CompareOrdinal(data.Name(one), data.Name(other)) < 0;
    }

    private static bool Covers(in WeightedSample data, int parent, int child)
    {
        double lost = 0;
        foreach (Gap gap in data.Gaps(parent))
        {
            lost += Presence.SumSquares(data.Returns(child)[gap.First..gap.End],
                data.Weights[gap.First..gap.End]).Weight;
        }

        return lost <= (1 - Tuning.LeastOverlap) * data.Histories[child].Coverage;
    }

    /// <summary>The slope of the child's residual on its parent's, over the days that both have.</summary>
    private static double HedgeRatio(in Regressed regressed, int child, int parent, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        Span<double> x = regressed.Residuals(parent, 1, scratch).Column(0);
        Span<double> y = regressed.Residuals(child, 1, scratch).Column(0);
        regressed.Data.ClearGaps(child, x);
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
