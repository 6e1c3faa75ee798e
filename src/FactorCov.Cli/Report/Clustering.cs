namespace FactorCov.Cli;

/// <summary>
/// Orders assets for drawing by average linkage on a sparse graph: the two groups with the strongest mean link are
/// joined end to end, until no link is left.
/// </summary>
internal sealed class Clustering
{
    // Groups whose mean link is below this share of a typical asset's best link are neighbours, not one cluster.
    private const double ClusterCut = 0.2;

    private readonly Dictionary<int, Group> _groups = [];
    private readonly PriorityQueue<(int First, int Second), double> _joins = new();
    private int _nextId;

    public Clustering(ResidualGraph graph)
    {
        _nextId = graph.Names.Count;
        foreach (Link link in graph.StrongLinks)
        {
            Connect(Single(link.From), Single(link.To), link.Strength);
        }

        double typical = _groups.Values.Select(group => group.Links.Values.Max()).DefaultIfEmpty().Average();
        JoinDownTo(ClusterCut * typical);
        Clusters = [.. Largest().Where(members => members.Length > 1)];
        JoinDownTo(0);
        Order = [.. Largest().SelectMany(members => members)];
    }

    /// <summary>The assets that have a link. Each cluster is one run.</summary>
    public int[] Order { get; }

    /// <summary>The clusters' members, the largest cluster first.</summary>
    public IReadOnlyList<int[]> Clusters { get; }

    private IEnumerable<int[]> Largest() => _groups.Values
        .OrderByDescending(group => group.Members.Length)
        .ThenBy(group => group.Id)
        .Select(group => group.Members);

    private Group Single(int asset) =>
        _groups.TryGetValue(asset, out Group? group) ? group : _groups[asset] = new Group(asset, [asset]);

    private void Connect(Group first, Group second, double total)
    {
        first.Links[second.Id] = second.Links[first.Id] = total;
        _joins.Enqueue((first.Id, second.Id), -total / first.Members.Length / second.Members.Length);
    }

    private void JoinDownTo(double weakest)
    {
        while (_joins.TryPeek(out (int First, int Second) pair, out double priority) && -priority >= weakest)
        {
            // A join gives its group a new id, which outdates the queue's entries for the two parts.
            _joins.Dequeue();
            if (_groups.TryGetValue(pair.First, out Group? first)
                && _groups.TryGetValue(pair.Second, out Group? second))
            {
                Join(first, second);
            }
        }
    }

    private void Join(Group first, Group second)
    {
        _groups.Remove(first.Id);
        _groups.Remove(second.Id);
        Group joined = new(_nextId++, [.. first.Members, .. second.Members]);
        _groups[joined.Id] = joined;
        foreach (int id in first.Links.Keys.Union(second.Links.Keys).Where(_groups.ContainsKey))
        {
            Group neighbour = _groups[id];
            neighbour.Links.Remove(first.Id, out double toFirst);
            neighbour.Links.Remove(second.Id, out double toSecond);
            Connect(joined, neighbour, toFirst + toSecond);
        }
    }

    private sealed record Group(int Id, int[] Members)
    {
        /// <summary>The summed strength of the links to each other group, by its id.</summary>
        public Dictionary<int, double> Links { get; } = [];
    }
}
