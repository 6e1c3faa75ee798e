using System.Numerics.Tensors;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Whom an asset is like until its own history tells: those that share its narrowest label, or else everyone.
/// </summary>
internal readonly ref struct Peers
{
    // For each column of labels and each asset, its group: an exposure's index, or -1 for no label.
    private readonly ReadOnlySpan<int> _groups;
    private readonly int _assets;
    private readonly int _everyone;

    /// <summary>Looks the labels up, into the caller's frame of scratch.</summary>
    public Peers(ReadOnlySpan<string> assets, Exposures? exposures, Workspace scratch)
    {
        ReadOnlySpan<ExposureColumn> columns = exposures is null ? [] : exposures.Layout;
        Span<int> groups = scratch.Take<int>(assets.Length * columns.Length);
        for (int asset = 0; asset < assets.Length && exposures is not null; asset++)
        {
            int row = exposures.RowOf(assets[asset]);
            for (int c = 0; c < columns.Length; c++)
            {
                groups[(asset * columns.Length) + c] =
                    columns[c].HasLabels && columns[c].Describes(row) ? columns[c].ExposureOf(row) : -1;
            }
        }

        _groups = groups;
        (_assets, _everyone) = (assets.Length, exposures?.Names.Count ?? 0);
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
        for (int asset = 0; asset < _assets; asset++)
        {
            ReadOnlySpan<int> groups = GroupsOf(asset);
            for (int c = 0; c <= groups.Length && serves[asset]; c++)
            {
                if ((c < groups.Length ? groups[c] : _everyone) is >= 0 and int group)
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

    private ReadOnlySpan<int> GroupsOf(int asset) =>
        _groups.Slice(asset * (_groups.Length / _assets), _groups.Length / _assets);

    public readonly ref struct Means(Peers peers, MatrixView means, ReadOnlySpan<int> counts)
    {
        private readonly Peers _peers = peers;
        private readonly MatrixView _means = means;
        private readonly ReadOnlySpan<int> _counts = counts;

        public ReadOnlySpan<double> For(int asset)
        {
            int best = _peers._everyone;
            foreach (int group in _peers.GroupsOf(asset))
            {
                bool serves = group >= 0 && _counts[group] >= Tuning.FewestPeers;
                best = serves && _counts[group] < _counts[best] ? group : best;
            }

            return _means.Column(best);
        }
    }
}
