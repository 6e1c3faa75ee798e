namespace FactorCov.Cli;

/// <summary>A model's kept pairs, read as correlations.</summary>
internal sealed class ResidualGraph
{
    /// <summary>Enough of each asset's links to show its cluster, and few enough when every pair is kept.</summary>
    public const int LinksPerAsset = 24;

    private readonly FactorModel _model;

    public ResidualGraph(FactorModel model)
    {
        _model = model;
        StrongLinks =
        [
            .. Enumerable.Range(0, Names.Count)
                .SelectMany(asset => Links(asset).OrderByDescending(link => link.Strength).Take(LinksPerAsset))
                .Select(link => link.From < link.To ? link : new Link(link.To, link.From, link.Correlation))
                .DistinctBy(link => (link.From, link.To))
                .OrderByDescending(link => link.Strength),
        ];
    }

    public IReadOnlyList<string> Names => _model.Assets;

    /// <summary>The pairs that are among the strongest of either asset, each once, the strongest first.</summary>
    public IReadOnlyList<Link> StrongLinks { get; }

    public IEnumerable<Link> Links(int asset)
    {
        for (int k = 0; k < _model.ResidualPartners(asset).Length; k++)
        {
            int partner = _model.ResidualPartners(asset)[k];
            double scale = Math.Sqrt(_model.ResidualVariances[asset]) * Math.Sqrt(_model.ResidualVariances[partner]);
            yield return new Link(asset, partner, _model.ResidualCovariances(asset)[k] / scale);
        }
    }
}

/// <summary>Two assets, by index, and the correlation of their residuals.</summary>
internal readonly record struct Link(int From, int To, double Correlation)
{
    public double Strength => Math.Abs(Correlation);
}
