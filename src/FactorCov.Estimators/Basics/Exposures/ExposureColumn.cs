namespace FactorCov;

/// <summary>
/// One column of <see cref="Exposures"/>. An asset has at most one exposure in it that is not zero, so a walk over the
/// columns visits an asset's whole row. Row -1 is an asset that is not listed. No look-up allocates.
/// </summary>
internal sealed class ExposureColumn
{
    private readonly double[]? _numbers;
    private readonly int[]? _codes;
    private readonly string[]? _labels;

    private ExposureColumn(string name, int first, double[]? numbers, int[]? codes, string[]? labels) =>
        (Name, First, _numbers, _codes, _labels) = (name, first, numbers, codes, labels);

    public string Name { get; }

    /// <summary>The index of its first exposure.</summary>
    public int First { get; }

    /// <summary>The number of its exposures. The last of a column of labels is that of the assets with none.</summary>
    public int Count => _labels?.Length ?? 1;

    public bool HasLabels => _labels is not null;

    public IEnumerable<string> ExposureNames => _labels?.Select(label => $"{Name}={label}") ?? [Name];

    private int Last => First + Count - 1;

    public static ExposureColumn OfNumbers(string name, int first, double[] numbers) =>
        new(name, first, numbers, null, null);

    public static ExposureColumn OfLabels(string name, int first, string?[] cells)
    {
        string[] own = Array.ConvertAll(cells, cell => string.IsNullOrWhiteSpace(cell) ? Exposures.NoLabel : cell);
        string[] labels = [.. own.Except([Exposures.NoLabel]).Order(StringComparer.Ordinal), Exposures.NoLabel];
        Dictionary<string, int> codes = labels.Index().ToDictionary(label => label.Item, label => label.Index);
        return new(name, first, null, Array.ConvertAll(own, label => codes[label]), labels);
    }

    /// <summary>Whether the row has a label or a number here.</summary>
    public bool Describes(int row) => HasLabels ? ExposureOf(row) != Last : !double.IsNaN(Value(row, First));

    /// <summary>The exposure that the row has: that of its label, or the only one of a column of numbers.</summary>
    public int ExposureOf(int row) => row < 0 || _codes is null ? Last : First + _codes[row];

    /// <summary>
    /// The size of <see cref="ExposureOf"/>: 1 for a label, or the number, or 0 where that is missing.
    /// </summary>
    public double SizeOf(int row) => _numbers is null ? 1 : Describes(row) ? _numbers[row] : 0;

    /// <summary>
    /// The row's value for one of this column's exposures: 0 or 1, or its number, or NaN for no number.
    /// </summary>
    public double Value(int row, int exposure) =>
        _numbers is null ? (ExposureOf(row) == exposure ? 1 : 0) : row < 0 ? double.NaN : _numbers[row];

    public string? LabelOf(int exposure) => _labels?[exposure - First];
}
