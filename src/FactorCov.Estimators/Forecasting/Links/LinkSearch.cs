using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Finds the assets that others nearly replicate: share classes, funds on one index, a currency basket. A cut would
/// damage such a hedge, since it shrinks each correlation on its own.
/// </summary>
/// <remarks>
/// Assets are ranked by the length of their history and then by calm. One that correlates strongly with a senior one
/// becomes its child. It then takes further parents, one at a time, while one explains much of what is left.
/// </remarks>
internal sealed class LinkSearch
{
    /// <summary>Among fewer assets a component is hardly more than a few of them, so their returns are searched.</summary>
    public const int FewestForResiduals = 10;

    private const double Strong = 0.7;
    private const double Further = 0.3;
    private const double Candidate = 0.2;
    private const int MostParents = 4;
    private const int MostCandidates = 12;

    // Undoing a link makes S dense among all of a child's ancestors, so further parents may bring only so many.
    private const int MostAncestors = 24;

    // A spread has a gap wherever a parent has one.
    private const double LeastOverlap = 0.9;

    private readonly SparseSymmetric _neighbours = new();

    /// <summary>Searches, and names the pairs that move as one.</summary>
    /// <param name="data">The weights and gaps.</param>
    /// <param name="volatilities">The assets' volatilities, by which they are ranked.</param>
    /// <param name="series">The series in which to measure hedge ratios, not weighted.</param>
    /// <param name="clipped">The same, as a sweep wants them.</param>
    /// <param name="memoryBudget">That of the sweep.</param>
    /// <param name="pairs">Room for the sweep.</param>
    /// <param name="links">The result.</param>
    /// <param name="warnings">Receives the names.</param>
    /// <param name="team">The threads.</param>
    public void Run(
        WeightedSample data,
        ReadOnlySpan<double> volatilities,
        MatrixView series,
        MatrixView clipped,
        long memoryBudget,
        PairList pairs,
        LinkSet links,
        List<FitWarning> warnings,
        WorkerTeam team)
    {
        Workspace scratch = team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        double cut = Math.Max(Candidate, Chance(data.Assets, data.EffectiveDays, margin: -1.5));
        PairSweep.Run(data, clipped, cut, ThresholdScale.Correlation, memoryBudget, pairs, team);
        PairSweep.Apply(pairs, data.Assets, ThresholdRule.Hard, omega: 0, _neighbours, scratch);

        Span<int> firstParents = scratch.Take<int>(data.Assets), children = scratch.Take<int>(data.Assets);
        Span<int> ancestors = scratch.Take(data.Assets, 1);
        int count = 0;
        for (int asset = 0; asset < data.Assets; asset++)
        {
            firstParents[asset] = FirstParent(data, volatilities, asset);
            (children[count], ancestors[asset]) = (asset, firstParents[asset] < 0 ? 1 : MostAncestors + 1);
            count += firstParents[asset] < 0 ? 0 : 1;
        }

        SortBySeniority(data, volatilities, children[..count]);
        Span<int> parents = scratch.Take<int>(MostParents);
        links.Clear(data.Assets);
        foreach (int child in children[..count])
        {
            parents[0] = firstParents[child];
            AddLink(data, series, child, ChooseParents(data, clipped, child, parents, ancestors, scratch), links, scratch);
            if (_neighbours[child, parents[0]] is double correlation && Math.Abs(correlation) >= PairSweep.Identical)
            {
                warnings.Add(
                    new FitWarning(FitWarningKind.IdenticalAssets, data.Name(parents[0]), data.Name(child), correlation));
            }
        }
    }

    /// <summary>The largest correlation among so many unrelated assets, plus some standard errors, by Fisher's z.</summary>
    private static double Chance(int assets, double days, double margin) =>
        Math.Tanh((Math.Sqrt(4 * Math.Log(assets + 1)) + margin) / Math.Sqrt(Math.Max(1, days - 3)));

    private static bool IsSenior(in WeightedSample data, ReadOnlySpan<double> volatilities, int one, int other) =>
        data.Histories[one].Days != data.Histories[other].Days ? data.Histories[one].Days > data.Histories[other].Days
        : Math.Abs(volatilities[one] - volatilities[other]) > 1e-9 * volatilities[one] ? volatilities[one] < volatilities[other]
        : string.CompareOrdinal(data.Name(one), data.Name(other)) < 0;

    /// <summary>A Shell sort, because a comparer could not hold the spans.</summary>
    private static void SortBySeniority(in WeightedSample data, ReadOnlySpan<double> volatilities, Span<int> assets)
    {
        for (int gap = assets.Length / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11)
        {
            for (int next = gap; next < assets.Length; next++)
            {
                for (int at = next; at >= gap && IsSenior(data, volatilities, assets[at], assets[at - gap]); at -= gap)
                {
                    (assets[at], assets[at - gap]) = (assets[at - gap], assets[at]);
                }
            }
        }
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

    /// <summary>Least squares of the child on its parents, over the days that all of them have.</summary>
    private static void AddLink(
        in WeightedSample data, MatrixView series, int child, ReadOnlySpan<int> parents, LinkSet links, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        int count = parents.Length;
        MatrixSpan basis = scratch.TakeMatrix(data.Days, count + 1), upper = scratch.TakeMatrix(count + 1, count + 1);
        for (int k = 0; k <= count; k++)
        {
            data.Weigh(child, series.Column(k < count ? parents[k] : child), basis.Column(k));
            foreach (int parent in parents)
            {
                data.ClearGaps(parent, basis.Column(k));
            }

            GramSchmidt.Extend(basis, k, upper.Column(k), scratch);
        }

        Span<double> ratios = upper.Column(count)[..count];
        for (int k = count - 1; k >= 0; k--)
        {
            ratios[k] = upper[k, k] > 0 ? ratios[k] / upper[k, k] : 0;
            TensorPrimitives.MultiplyAdd(upper.Column(k)[..k], -ratios[k], ratios[..k], ratios[..k]);
            links.Add(child, parents[k], ratios[k]);
        }
    }

    /// <summary>The senior asset with which one correlates most, if that is strongly; else -1.</summary>
    private int FirstParent(in WeightedSample data, ReadOnlySpan<double> volatilities, int asset)
    {
        ReadOnlySpan<int> partners = _neighbours.Columns(asset);
        ReadOnlySpan<double> correlations = _neighbours.Values(asset);
        (int best, double strongest) = (-1, Strong);
        for (int k = 0; k < partners.Length; k++)
        {
            double strength = Math.Abs(correlations[k]);
            if (strength > strongest
                && strength > Chance(data.Assets, data.Histories[asset].EffectiveDays, margin: 1)
                && IsSenior(data, volatilities, partners[k], asset)
                && Covers(data, partners[k], asset))
            {
                (best, strongest) = (partners[k], strength);
            }
        }

        return best;
    }

    /// <summary>
    /// Adds to a child's first parent by forward selection, and counts its ancestors. A child whose turn has not come
    /// has too many to be chosen, so there is no cycle.
    /// </summary>
    private Span<int> ChooseParents(
        in WeightedSample data, MatrixView clipped, int child, Span<int> parents, Span<int> ancestors, Workspace scratch)
    {
        using Workspace.Frame frame = scratch.Enter();
        ReadOnlySpan<int> candidates = Candidates(data, child, ancestors, scratch);
        MatrixSpan left = scratch.TakeMatrix(data.Days, candidates.Length);
        Span<double> spread = scratch.Take<double>(data.Days), chosen = scratch.Take<double>(data.Days);
        Span<double> lengths = scratch.Take<double>(candidates.Length), along = scratch.Take<double>(candidates.Length);
        clipped.Column(child).CopyTo(spread);
        Presence.Keep(data.Returns(child), clipped.Column(parents[0]), chosen);
        for (int k = 0; k < candidates.Length; k++)
        {
            Presence.Keep(data.Returns(child), clipped.Column(candidates[k]), left.Column(k));
        }

        double needed = Math.Max(Further, Chance(MostCandidates, data.Histories[child].EffectiveDays, margin: 1));
        int count = 1, family = 1 + ancestors[parents[0]];
        for (; count < MostParents; count++)
        {
            GramSchmidt.Normalize(chosen);
            TensorPrimitives.MultiplyAdd(chosen, -TensorPrimitives.Dot<double>(chosen, spread), spread, spread);
            KernelSet.Widest.Project(left, chosen, along);
            for (int k = 0; k < candidates.Length; k++)
            {
                TensorPrimitives.MultiplyAdd(chosen, -along[k], left.Column(k), left.Column(k));
                lengths[k] = TensorPrimitives.Norm(left.Column(k));
            }

            KernelSet.Widest.Project(left, spread, along);
            (int best, double strongest) = (-1, needed * Math.Max(1e-6, TensorPrimitives.Norm(spread)));
            for (int k = 0; k < candidates.Length; k++)
            {
                if (lengths[k] > 1e-3 && family + ancestors[candidates[k]] <= MostAncestors
                    && Math.Abs(along[k]) > strongest * lengths[k])
                {
                    (best, strongest) = (k, Math.Abs(along[k]) / lengths[k]);
                }
            }

            if (best < 0)
            {
                break;
            }

            left.Column(best).CopyTo(chosen);
            (parents[count], family) = (candidates[best], family + ancestors[candidates[best]]);
        }

        ancestors[child] = family;
        return parents[..count];
    }

    /// <summary>A child's strongest neighbours among those that could be its parents.</summary>
    private ReadOnlySpan<int> Candidates(in WeightedSample data, int child, ReadOnlySpan<int> ancestors, Workspace scratch)
    {
        ReadOnlySpan<int> partners = _neighbours.Columns(child);
        Span<int> candidates = scratch.Take<int>(partners.Length);
        Span<double> weakness = scratch.Take<double>(partners.Length);
        int count = 0;
        for (int k = 0; k < partners.Length; k++)
        {
            (candidates[count], weakness[count]) = (partners[k], -Math.Abs(_neighbours.Values(child)[k]));
            count += ancestors[partners[k]] < MostAncestors && Covers(data, partners[k], child) ? 1 : 0;
        }

        weakness[..count].Sort(candidates[..count]);
        return candidates[..Math.Min(count, MostCandidates)];
    }
}
