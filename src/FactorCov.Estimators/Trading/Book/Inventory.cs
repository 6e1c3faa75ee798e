using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// What a book holds, apart from any model. Each asset that it has met has a number for good, and a row for as long as
/// the book has a risk for it.
/// </summary>
internal sealed class Inventory
{
    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private string[] _names = [];
    private int[] _rows = [];
    private int[] _numbersByRow = [];
    private Holding[] _holdings = [];
    private LastRisk?[] _lastRisks = [];

    public int Count => _numbers.Count;

    /// <summary>The rows that an index may reach. Those of the assets which the model lacks come after them.</summary>
    public int ModelledRows { get; private set; }

    public Span<Holding> Holdings => _holdings.AsSpan(0, Count);

    /// <summary>Kept only for the assets that have stopped trading, or that the model lacks.</summary>
    public Span<LastRisk?> LastRisks => _lastRisks.AsSpan(0, Count);

    public string NameOf(int number) => _names[number];

    public int NumberAt(int row) => _numbersByRow[row];

    public ref Holding HoldingOf(int number) => ref _holdings[number];

    public double PositionOf(AssetHandle asset) => _holdings[NumberOf(asset)].Amount;

    /// <summary>The asset's row, or -1.</summary>
    public int RowOf(int number) => _rows[number];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(AssetHandle asset) => asset.Inventory == this ? asset.Number : throw Foreign(asset);

    /// <summary>The row of an asset that must have one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowOf(AssetHandle asset) => _rows[NumberOf(asset)] is >= 0 and int row ? row : throw NoRisk(asset);

    /// <summary>The asset's number, which is new if its name is.</summary>
    public int Enrol(string name)
    {
        if (!_numbers.TryGetValue(name, out int number))
        {
            number = Count;
            Reserve(number + 1);
            (_names[number], _rows[number], _numbers[name]) = (name, -1, number);
        }

        return number;
    }

    /// <summary>Gives these assets their rows, and takes away those of all others.</summary>
    public void AssignRows(NameList assets, int modelled)
    {
        ModelledRows = modelled;
        Reserve(assets.Count);
        _rows.AsSpan(0, Count).Fill(-1);
        for (int row = 0; row < assets.Count; row++)
        {
            // Most assets keep their rows from one model to the next, and need no hashing.
            int number = _names[_numbersByRow[row]] == assets[row] ? _numbersByRow[row] : Enrol(assets[row]);
            (_rows[number], _numbersByRow[row]) = (row, number);
        }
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

    private void Reserve(int count)
    {
        if (count > _names.Length)
        {
            int capacity = count + (count / 2) + 16;
            _numbers.EnsureCapacity(capacity);
            Array.Resize(ref _names, capacity);
            Array.Resize(ref _rows, capacity);
            Array.Resize(ref _numbersByRow, capacity);
            Array.Resize(ref _holdings, capacity);
            Array.Resize(ref _lastRisks, capacity);
        }
    }
}
