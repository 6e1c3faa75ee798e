namespace FactorCov;

/// <summary>
/// The assets and labels that load most on a factor. A loading is given as the asset's move, in its own standard
/// deviations, for one standard deviation of the factor. For a latent factor that is their correlation.
/// </summary>
public sealed class FactorProfile
{
    internal FactorProfile(ModelState model, int factor, Exposures? exposures, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);

        // Unscaled, the wildest assets would lead every factor.
        double[] loadings = [.. model.Loadings.Column(Check.Index(factor, model.Factors.Count))];
        double variance = model.FactorCovariance[factor * (model.Factors.Count + 1)];
        for (int asset = 0; asset < loadings.Length; asset++)
        {
            double own = model.Variances[asset];
            loadings[asset] *= own > 0 ? Math.Sqrt(variance / own) : 0;
        }

        Assets = Strongest(model.Assets.Zip(loadings, (name, loading) => new Group(name, loading, 1)), count);
        Labels = exposures is null ? [] : Strongest(ByLabel(model, exposures, loadings), count);
    }

    /// <summary>Assets with their loadings, the largest of either sign first.</summary>
    public IReadOnlyList<KeyValuePair<string, double>> Assets { get; }

    /// <summary>
    /// Labels, as <c>column=label</c>, with their assets' mean loading. The first explains the most of the squared
    /// loadings, so that a label of one asset does not outrank a whole sector.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, double>> Labels { get; }

    private static IEnumerable<Group> ByLabel(ModelState model, Exposures exposures, double[] loadings)
    {
        double[] sums = new double[exposures.Names.Count], members = new double[sums.Length];
        new Attribution(model).NamedExposures(exposures, loadings, sums);
        new Attribution(model).NamedExposures(exposures, [.. loadings.Select(_ => 1.0)], members);
        return Enumerable.Range(0, sums.Length)
            .Where(label => exposures.LabelOf(label) is not (null or Exposures.NoLabel) && members[label] > 0)
            .Select(label => new Group(exposures.Names[label], sums[label] / members[label], members[label]));
    }

    private static KeyValuePair<string, double>[] Strongest(IEnumerable<Group> groups, int count) =>
    [
        .. groups.Where(group => group.Mean != 0)
            .OrderByDescending(group => group.Members * group.Mean * group.Mean)
            .Take(count)
            .Select(group => KeyValuePair.Create(group.Name, group.Mean)),
    ];

    private sealed record Group(string Name, double Mean, double Members);
}
