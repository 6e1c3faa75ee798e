using FactorCov.Kernels;

namespace FactorCov;

// Named exposures, and limits on them.
public sealed partial class Book
{
    private RunningExposures? _exposures;

    /// <summary>
    /// E' w over all the positions, in the order of the <see cref="Exposures.Names"/> given to
    /// <see cref="SetExposures"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ReadOnlySpan<double> NamedExposures => Tracked.Values;

    private RunningExposures Tracked => _exposures ?? throw NoExposures();

    /// <summary>
    /// Keeps these exposures up to date from now on, in place of any earlier ones. This allocates. An asset that they
    /// do not describe counts under <see cref="Exposures.NoLabel"/>, and as 0 in a column of numbers.
    /// </summary>
    /// <param name="exposures">By asset name.</param>
    /// <param name="limits">What <see cref="BreachAfter(AssetHandle, double)"/> tests. No fill is held to them.</param>
    /// <exception cref="ArgumentException">A limit names no exposure, or no value meets it.</exception>
    public void SetExposures(Exposures exposures, params IEnumerable<ExposureLimit> limits)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        ArgumentNullException.ThrowIfNull(limits);
        _exposures = new RunningExposures(exposures, limits);
        _exposures.Restart(_inventory);
    }

    /// <summary>
    /// A limit that a trade would take its exposure past, or further past; or null. A trade back towards a limit that
    /// is already broken passes. It costs O(columns), and the book does not change.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ExposureLimit? BreachAfter(AssetHandle asset, double amount)
    {
        _inventory.RowOf(asset);
        return Tracked.BreachAfter(asset.Number, Finite(asset, amount));
    }

    /// <summary>The same for all the trades of a basket together. It costs O(exposures + legs x columns).</summary>
    /// <inheritdoc cref="BreachAfter(AssetHandle, double)" path="/exception"/>
    public ExposureLimit? BreachAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.OfThisThread.Enter();
        RowsOf(assets, amounts);
        return Tracked.BreachAfter(assets, amounts);
    }

    private static InvalidOperationException NoExposures() =>
        new("The book has no exposures. Give it some with SetExposures.");
}
