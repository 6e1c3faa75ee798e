using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// The assets that a book has met, and where each stands in its model. Each has a number for good, which indexes all
/// that the book keeps, so its memory grows with these assets and not with the model's.
/// </summary>
internal sealed class Inventory(ModelSnapshot model)
{
    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private readonly RowMap _rows = new();
    private string[] _names = [];
    private Line[] _lines = [];
    private AssetRisk[] _risks = [];
    private LastRisk?[] _lastRisks = [];

    // A rank in the high half, and a number in the low one.
    private long[] _order = [];

    // The number of rows that the map was last made for.
    private int _mappedRows = -1;

    public ModelSnapshot Model { get; private set; } = model;

    /// <summary>What the day so far makes of the model's risk.</summary>
    public RiskScale Scale { get; set => (field, IsScaled) = (value, value != RiskScale.None); } = RiskScale.None;

    public bool IsScaled { get; private set; }

    public int Count { get; private set; }

    /// <summary>The length that whatever is kept by number needs, so as to grow only when this does.</summary>
    public int Capacity => _names.Length;

    /// <summary>Kept only for the assets that have stopped trading, or that the model lacks.</summary>
    public Span<LastRisk?> LastRisks => _lastRisks.AsSpan(0, Count);

    public string NameOf(int number) => _names[number];

    public ref Line LineOf(int number) => ref _lines[number];

    public ref AssetRisk RiskOf(int number) => ref _risks[number];

    /// <summary>An asset's variance under the <see cref="Scale"/>.</summary>
    public double VarianceOf(int number)
    {
        double along = MarketLoadingOf(number);
        return Scale.Apply(_risks[number].Variance, along, along);
    }

    /// <summary>An asset's loading on the first principal factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MarketLoadingOf(int number) =>
        _risks[number].Scale * Padded.First(Model.Loadings(_risks[number].Row));

    public double PositionOf(int number) => _lines[number].Holding.Amount;

    /// <summary>The number of a row's asset, or -1 if the book has not met it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberAt(int row) => _rows.Find(row);

    /// <summary>The asset's row, or -1 if the model lacks it.</summary>
    public int RowOf(int number) => _risks[number].Row is var row && row < Model.MarketRow ? row : -1;

    public int Find(string name) => _numbers.GetValueOrDefault(name, -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(AssetHandle asset) => asset.Inventory == this ? asset.Number : throw Foreign(asset);

    /// <summary>The number of an asset that must have a risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Covered(AssetHandle asset) => _risks[NumberOf(asset)].Exists ? asset.Number : throw NoRisk(asset);

    /// <summary>
    /// Writes each asset's row in any model, or -1. Most keep theirs from one to the next, and need no hashing.
    /// </summary>
    public void FindRows(ModelSnapshot other, Span<int> rows)
    {
        ReadOnlySpan<string> names = other.Assets.Span;
        for (int number = 0; number < rows.Length; number++)
        {
            (int row, string name) = (_risks[number].Row, _names[number]);
            rows[number] = (uint)row < (uint)names.Length && names[row] == name ? row : other.Assets.IndexOf(name);
        }
    }

    /// <summary>Numbers a new name. Its row does not lead to it until <see cref="Publish"/>.</summary>
    public int Add(string name)
    {
        int number = Count, row = Model.Assets.IndexOf(name);
        if (number == Capacity)
        {
            int capacity = number + (number / 2) + 4;
            Array.Resize(ref _names, capacity);
            Array.Resize(ref _lines, capacity);
            Array.Resize(ref _risks, capacity);
            Array.Resize(ref _lastRisks, capacity);
            Array.Resize(ref _order, capacity);
        }

        // The model's own string is shared by every book, and compares by reference.
        name = row < 0 ? name : Model.Assets[row];
        (_names[number], _numbers[name], _order[number]) = (name, number, number);
        (_risks[number], _lines[number].StatusVersion) = (row < 0 ? AssetRisk.None : AssetRisk.Of(Model, row), -1);
        _rows.Reserve(++Count);
        return number;
    }

    public void Publish(int number)
    {
        if (RowOf(number) is >= 0 and int row)
        {
            _rows.Add(row, number);
        }
    }

    /// <summary>Takes a model, and gives every asset its risk there or none.</summary>
    /// <param name="next">The model.</param>
    /// <param name="rows">What <see cref="FindRows"/> wrote for it.</param>
    public void Assign(ModelSnapshot next, ReadOnlySpan<int> rows)
    {
        ReadOnlySpan<double> residuals = next.Residual.Diagonal, variances = next.Variances.Span;
        bool keepsRows = next.MarketRow == _mappedRows;
        for (int number = 0; number < rows.Length; number++)
        {
            int row = rows[number];
            keepsRows &= row == RowOf(number);
            _risks[number] = row < 0 ? AssetRisk.None : new AssetRisk(row, 1, residuals[row], variances[row]);
            _lines[number].StatusVersion = -1;
        }

        (Model, _mappedRows) = (next, next.MarketRow);
        if (!keepsRows)
        {
            _rows.Clear(next.MarketRow);
            _rows.Reserve(Count);
            for (int number = 0; number < rows.Length; number++)
            {
                Publish(number);
            }
        }
    }

    /// <summary>
    /// The numbers, in their low halves, by row and then by name. Sums go in this order and not in that in which the
    /// book met its assets, so that a reloaded book has the same bits.
    /// </summary>
    public ReadOnlySpan<long> InOrder()
    {
        Span<long> order = _order.AsSpan(0, Count);
        bool isSorted = true;
        for (int k = 0; k < order.Length; k++)
        {
            int number = (int)order[k];
            order[k] = ((long)_risks[number].Row << 32) | (uint)number;
            isSorted &= k == 0 || order[k - 1] < order[k];
        }

        if (!isSorted)
        {
            order.Sort();
        }

        for (int k = 1; k < order.Length; k++)
        {
            for (int j = k; j > 0 && order[j - 1] >> 32 == Model.MarketRow && Follows(order[j - 1], order[j]); j--)
            {
                (order[j - 1], order[j]) = (order[j], order[j - 1]);
            }
        }

        return order;

        bool Follows(long left, long right) => string.CompareOrdinal(_names[(int)left], _names[(int)right]) > 0;
    }

    private static ArgumentException Foreign(AssetHandle asset) => new(
        asset.Inventory is null
            ? "The handle is empty. Take one from the book's HandleOf."
            : $"The handle of '{asset}' is from another book. Take one from this book's HandleOf.",
        nameof(asset));

    private static ArgumentException NoRisk(AssetHandle asset) => new(
        $"'{asset}' is not in the book's model, and the book does not hold it, so it has no risk to go by. "
        + "Ask CoverageOf first, or give it one with AssumeRisk.",
        nameof(asset));
}
