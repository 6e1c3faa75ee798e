using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Whom an asset is like until its own history tells: those that share its narrowest label, or else everyone. A
/// declared spread is like the others over the same first parent, such as the stocks of one currency, or else like
/// nobody.
/// </summary>
internal readonly ref struct Peers
{
    private const int None = -1;

    // Each asset's groups, in a row. They are the exposures' indices, then the parents' numbers, and last everyone.
    private readonly ReadOnlySpan<int> _groups;
    private readonly ReadOnlySpan<bool> _isSpread;
    private readonly int _each, _everyone;

    /// <summary>Looks the labels up, into the caller's frame of scratch.</summary>
    public Peers(in ForecastSeries series, Exposures? exposures, Workspace scratch)
    {
        ReadOnlySpan<ExposureColumn> columns = exposures is null ? [] : exposures.Layout;
        _isSpread = series.Declared.IsChild;
        (_each, _everyone) = (Math.Max(1, columns.Length), exposures?.Names.Count ?? 0);
        Span<int> groups = scratch.Take(_isSpread.Length * _each, None);
        Span<int> ofParent = scratch.Take(_isSpread.Length, None);
        for (int asset = 0; asset < _isSpread.Length && exposures is not null; asset++)
        {
            int row = exposures.RowOf(series.All.Name(asset));
            for (int c = 0; c < columns.Length && !_isSpread[asset]; c++)
            {
                groups[(asset * _each) + c] =
                    columns[c].HasLabels && columns[c].Describes(row) ? columns[c].ExposureOf(row) : None;
            }
        }

        foreach ((int child, int parent, _) in series.Declared.Terms)
        {
            if (groups[child * _each] == None)
            {
                groups[child * _each] = ofParent[parent] == None ? ofParent[parent] = _everyone++ : ofParent[parent];
            }
        }

        _groups = groups;
    }

    /// <summary>The weight of the peers' variance against that of so many returns.</summary>
    public static double Share(int returns) => Tuning.PeerReturns / (Tuning.PeerReturns + returns);

    /// <summary>
    /// Blends the logarithms of two variances, so that a bond fund among stocks soon shows what it is. A first few
    /// returns that happen to be zero are no proof of calm.
    /// </summary>
    public static double Blend(double own, double peers, int returns, double share) =>
        Math.Pow(peers, share) * Math.Pow(own + Math.ScaleB(peers, -2 * returns), 1 - share);

    /// <summary>Averages figures, a column for each asset, over the assets that may serve as peers.</summary>
    /// <returns>The means of each group, in the caller's frame of scratch.</returns>
    public Means Average(MatrixView figures, ReadOnlySpan<bool> serves, Workspace scratch)
    {
        MatrixSpan means = scratch.TakeMatrix(figures.Rows, _everyone + 1);
        Span<int> counts = scratch.Take(_everyone + 1, 0);
        means.Clear();
        bool lacksOthers = true;
        for (int asset = 0; asset < serves.Length; asset++)
        {
            lacksOthers &= !serves[asset] || _isSpread[asset];
        }

        for (int asset = 0; asset < serves.Length; asset++)
        {
            ReadOnlySpan<int> groups = GroupsOf(asset);
            int last = _isSpread[asset] && !lacksOthers ? None : _everyone;
            for (int c = 0; c <= groups.Length && serves[asset]; c++)
            {
                if ((c < groups.Length ? groups[c] : last) is not None and int group)
                {
                    TensorPrimitives.Add(means.Column(group), figures.Column(asset), means.Column(group));
                    counts[group]++;
                }
            }
        }

        for (int group = 0; group < counts.Length; group++)
        {
            TensorPrimitives.Divide(means.Column(group), Math.Max(1, counts[group]), means.Column(group));
        }

        return new Means(this, means, counts);
    }

    private ReadOnlySpan<int> GroupsOf(int asset) => _groups.Slice(asset * _each, _each);

    public readonly ref struct Means(Peers peers, MatrixView means, ReadOnlySpan<int> counts)
    {
        private readonly Peers _peers = peers;
        private readonly MatrixView _means = means;
        private readonly ReadOnlySpan<int> _counts = counts;

        /// <summary>Those of an asset's peers, or of everyone if it is like nobody.</summary>
        public ReadOnlySpan<double> For(int asset) => _means.Column(GroupOf(asset));

        public bool IsLikeNobody(int asset) => _peers._isSpread[asset] && GroupOf(asset) == _peers._everyone;

        private int GroupOf(int asset)
        {
            (int best, int fewest) = (_peers._everyone, int.MaxValue);
            foreach (int group in _peers.GroupsOf(asset))
            {
                bool isNarrower = group != None && _counts[group] >= Tuning.FewestPeers && _counts[group] < fewest;
                (best, fewest) = isNarrower ? (group, _counts[group]) : (best, fewest);
            }

            return best;
        }
    }
}
