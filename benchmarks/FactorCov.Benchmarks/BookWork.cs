using FactorCov.Kernels;

namespace FactorCov.Benchmarks;

/// <summary>A full book and a stream of orders in random assets, so that the caches are not flattered.</summary>
internal sealed class BookWork
{
    private const int Orders = 1 << 16, Sectors = 12;

    private readonly int[] _assets = new int[Orders];
    private readonly AssetHandle[] _handles;
    private readonly double[] _amounts = Setting.Normals(Orders);
    private int _next;

    public BookWork(FactorModel model)
    {
        int count = model.Assets.Count;
        Book = new Book(model);
        Book.Fill([.. Enumerable.Range(0, count)], Setting.Normals(count));
        RandomStream random = new(seed: 2);
        foreach (ref int asset in _assets.AsSpan())
        {
            asset = (int)(random.NextUniform() * count);
        }

        _handles = Array.ConvertAll(_assets, asset => Book.HandleOf(Book.Assets[asset]));
    }

    public Book Book { get; }

    public double WhatIf()
    {
        int order = _next++ & (Orders - 1);
        return Book.VarianceAfter(_assets[order], _amounts[order]);
    }

    public double WhatIfByHandle()
    {
        int order = _next++ & (Orders - 1);
        return Book.VarianceAfter(_handles[order], _amounts[order]);
    }

    /// <summary>Gives each sector limits around where it stands, which about one order in twenty breaks.</summary>
    public BookWork WithSectorLimits()
    {
        Exposures sectors = new Exposures(Book.Assets)
            .WithLabels("sector", Book.Assets.Select((_, asset) => $"{(char)('A' + (asset % Sectors))}"));
        Book.SetExposures(sectors);
        double[] now = [.. Book.NamedExposures];
        Book.SetExposures(sectors, sectors.Names.Select((name, k) => new ExposureLimit(name, now[k] - 2, now[k] + 2)));
        return this;
    }

    /// <summary>The whole check, with the variance worked out whether or not a limit is broken.</summary>
    public double WhatIfWithLimits()
    {
        int order = _next++ & (Orders - 1);
        (AssetHandle asset, double amount) = (_handles[order], _amounts[order]);
        double variance = Book.VarianceAfter(asset, amount);
        return Book.BreachAfter(asset, amount) is null ? variance : -variance;
    }

    public void Fill()
    {
        int order = _next++ & (Orders - 1);
        Book.Fill(_assets[order], _amounts[order]);
    }
}
