namespace FactorCov.Benchmarks;

/// <summary>
/// A book that holds every asset, under every kind of limit, and a stream of orders in random assets. Each batch is
/// placed and then cancelled, so that the number working stays the same and the two can be timed apart.
/// </summary>
internal sealed class GateWork
{
    public const int Batch = 8;

    private const int Orders = 1 << 16, Sectors = 12;

    private readonly AssetHandle[] _assets;
    private readonly double[] _amounts;
    private int _next;

    public GateWork(FactorModel model, int working, Book? firm = null, int seed = 1)
    {
        Book = Limited(model);
        int[] all = [.. Enumerable.Range(0, model.Assets.Count)];
        Book.Fill(all, Setting.Normals(all.Length, seed));
        if (firm is not null)
        {
            Book.Join(firm);
        }

        int[] trading = [.. all.Where(asset => model.StatusOf(asset) == AssetStatus.Trading)];
        _assets = [.. new Random(seed).GetItems(trading, Orders).Select(asset => Book.HandleOf(model.Assets[asset]))];
        _amounts = Setting.Normals(Orders, seed + 100);
        for (int order = 1; order <= working; order++)
        {
            Book.RecordOrder(-order, _assets[^order], _amounts[^order]);
        }
    }

    public Book Book { get; }

    /// <summary>A flat book with limits that are all finite, and wide enough to pass the stream.</summary>
    public static Book Limited(FactorModel model) => Limit(new Book(model), model);

    public static Book Limit(Book book, FactorModel model)
    {
        Exposures exposures = new Exposures(model.Assets)
            .WithLabels("sector", model.Assets.Select((_, asset) => $"{(char)('A' + (asset % Sectors))}"));
        book.SetExposures(exposures, exposures.Names.Select(name => new ExposureLimit(name, -1e6, 1e6)));
        book.SetLimits(
            new() { ValueAtRisk = 1e6, Tail = model.Tail(), Gross = 1e6, Net = 1e6, Position = 1e6, OrderSize = 1e6 });
        return book;
    }

    public void Place(long order)
    {
        int next = _next++ & (Orders - 1);
        if (!Book.PlaceOrder(order, _assets[next], _amounts[next]).IsAccepted)
        {
            throw new InvalidOperationException("An order was refused, so this is not the path that is to be timed.");
        }
    }

    /// <summary>
    /// An order that only the value at risk refuses, so that the largest amount must be searched for.
    /// </summary>
    public double Refuse()
    {
        int next = _next++ & (Orders - 1);
        return Book.CheckOrder(_assets[next], Math.CopySign(1e5, _amounts[next])).Largest;
    }
}
