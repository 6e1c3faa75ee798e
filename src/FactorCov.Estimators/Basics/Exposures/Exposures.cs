using static System.FormattableString;

namespace FactorCov;

/// <summary>
/// A desk's own description of its assets, by name: columns of numbers, such as size or a signal, and columns of
/// labels, such as sector or country. It is immutable, and serves any model whatever the order of its assets.
/// </summary>
/// <remarks>
/// A column of numbers is one exposure, under the column's name. A column of labels is one exposure of 0 or 1 for each
/// label, named <c>column=label</c>, and a last one, <c>column=(none)</c>, for the assets that have no label or are not
/// listed at all. So no position escapes a limit. A missing number counts as 0. <see cref="FindGaps"/> lists both.
/// </remarks>
public sealed class Exposures
{
    /// <summary>The label of the assets that have none.</summary>
    public const string NoLabel = "(none)";

    private readonly NameList _assets;
    private readonly NameList _names;
    private readonly ExposureColumn[] _columns;
    private readonly ExposureColumn[] _owners;

    /// <summary>Starts with no columns. <see cref="WithLabels"/> and <see cref="WithNumbers"/> add them.</summary>
    /// <exception cref="ArgumentException">A name is blank or repeated.</exception>
    public Exposures(IEnumerable<string> assets)
        : this(NameList.Of(assets, "asset", nameof(assets)), [])
    {
    }

    private Exposures(NameList assets, ExposureColumn[] columns)
    {
        (_assets, _columns) = (assets, columns);
        Columns = Array.ConvertAll(columns, column => column.Name).AsReadOnly();
        _names = NameList.Of(columns.SelectMany(column => column.ExposureNames), "exposure", "column");
        _owners = [.. columns.SelectMany(column => Enumerable.Repeat(column, column.Count))];
    }

    /// <summary>The assets that are described.</summary>
    public IReadOnlyList<string> Assets => _assets;

    /// <summary>The columns, in the order in which they were added.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The exposures, column after column, with each column's labels in ordinal order.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>The columns, each with its run of <see cref="Names"/>.</summary>
    internal ReadOnlySpan<ExposureColumn> Layout => _columns;

    /// <summary>A copy with one more column, of numbers in the order of <see cref="Assets"/>. NaN is missing.</summary>
    /// <exception cref="ArgumentException">The name is taken, the length is wrong, or a value is infinite.</exception>
    public Exposures WithNumbers(string column, ReadOnlySpan<double> values)
    {
        CheckNew(column, values.Length, nameof(values));
        int infinite = values.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);
        return infinite < 0
            ? new(_assets, [.. _columns, ExposureColumn.OfNumbers(column, _names.Count, values.ToArray())])
            : throw Check.NotFinite(values[infinite], _assets[infinite], nameof(values));
    }

    /// <summary>
    /// A copy with one more column, of labels in the order of <see cref="Assets"/>. Blank is missing.
    /// </summary>
    /// <exception cref="ArgumentException">The name is taken, or the length is wrong.</exception>
    public Exposures WithLabels(string column, IEnumerable<string?> labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        string?[] all = [.. labels];
        CheckNew(column, all.Length, nameof(labels));
        return new(_assets, [.. _columns, ExposureColumn.OfLabels(column, _names.Count, all)]);
    }

    /// <summary>An exposure's index in <see cref="Names"/>, or -1. Case matters.</summary>
    public int IndexOf(ReadOnlySpan<char> exposure) => _names.IndexOf(exposure);

    /// <summary>The column that an exposure comes from.</summary>
    public string ColumnOf(int exposure) => OwnerOf(exposure).Name;

    /// <summary>The label that an exposure stands for, or null if its column is of numbers.</summary>
    public string? LabelOf(int exposure) => OwnerOf(exposure).LabelOf(exposure);

    /// <summary>Any asset's exposure: 0 or 1 for a label, and otherwise its number, or NaN if it has none.</summary>
    public double ValueOf(ReadOnlySpan<char> asset, int exposure) => OwnerOf(exposure).Value(RowOf(asset), exposure);

    /// <summary>
    /// Which of some assets, such as a model's, have no label or number, for each column that lacks any.
    /// </summary>
    public IReadOnlyList<ExposureGap> FindGaps(IEnumerable<string> assets)
    {
        ArgumentNullException.ThrowIfNull(assets);
        string[] all = [.. assets];
        return [.. _columns
            .Select(column => new ExposureGap(column, [.. all.Where(asset => !column.Describes(RowOf(asset)))]))
            .Where(gap => gap.Assets.Count > 0)];
    }

    /// <summary>An asset's row, or -1 if it is not listed, which the columns take as a row of blanks.</summary>
    internal int RowOf(ReadOnlySpan<char> asset) => _assets.IndexOf(asset);

    internal ExposureColumn OwnerOf(int exposure) => _owners[Check.Index(exposure, _owners.Length)];

    /// <summary>An exposure's index, or an error that says which there are.</summary>
    internal int Require(string exposure, string parameter) =>
        IndexOf(exposure) is >= 0 and int index ? index : throw new ArgumentException(
            $"There is no exposure '{exposure}'. There are {NameList.Some(_names)}.", parameter);

    private void CheckNew(string column, int length, string parameter)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        if (Columns.Contains(column))
        {
            throw new ArgumentException($"There is a column '{column}' already.", nameof(column));
        }

        if (length != _assets.Count)
        {
            throw new ArgumentException(
                Invariant($"The column '{column}' has {length} entries for {_assets.Count} assets."), parameter);
        }
    }
}
