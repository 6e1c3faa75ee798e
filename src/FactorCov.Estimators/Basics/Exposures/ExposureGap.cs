namespace FactorCov;

/// <summary>The assets that one column of <see cref="Exposures"/> says nothing about.</summary>
public sealed class ExposureGap
{
    private readonly ExposureColumn _column;

    internal ExposureGap(ExposureColumn column, IReadOnlyList<string> assets) => (_column, Assets) = (column, assets);

    /// <summary>The column's name.</summary>
    public string Column => _column.Name;

    /// <summary>The assets that are blank in it, or not listed at all.</summary>
    public IReadOnlyList<string> Assets { get; }

    /// <summary>A sentence that names the first few assets, and says how they are counted.</summary>
    public override string ToString()
    {
        (string have, string count) = Assets.Count == 1 ? ("asset has", "counts") : ("assets have", "count");
        string stand = _column.HasLabels ? $"'{Column}={Exposures.NoLabel}'" : "0";
        return FormattableString.Invariant(
            $"{Assets.Count:N0} {have} no '{Column}', and {count} as {stand}: {NameList.Some(Assets)}.");
    }
}
