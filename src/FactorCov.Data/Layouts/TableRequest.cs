namespace FactorCov.Data;

internal enum Content
{
    Prices,
    Returns,
    Factors,
}

/// <summary>The part of <see cref="DataOptions"/> that concerns one file.</summary>
internal sealed record TableRequest(string Path, Content Content, ReturnUnit Unit, string? Section)
{
    public string? ValueColumn { get; init; }

    public string? AssetColumn { get; init; }

    public string? DateColumn { get; init; }

    /// <summary>Whether the file holds one series, to be named after the file.</summary>
    public bool OneSeries { get; init; }

    public string Name => InputFile.NameOf(Path);

    public string SectionOption => Content == Content.Factors ? "DataOptions.FactorsSection" : "DataOptions.Section";

    public string UnitOption => Content == Content.Factors ? "DataOptions.FactorsUnit" : "DataOptions.ReturnsUnit";

    /// <summary>The file's name without its extensions: BRK.B for BRK.B.csv.gz.</summary>
    public string Stem
    {
        get
        {
            string stem = System.IO.Path.GetFileName(Name);
            while (InputFile.HasTableExtension(stem))
            {
                stem = System.IO.Path.GetFileNameWithoutExtension(stem);
            }

            return stem;
        }
    }

    public static TableRequest Assets(DataOptions options) => new(
        options.PricesPath ?? options.ReturnsPath!,
        options.PricesPath is null ? Content.Returns : Content.Prices,
        options.ReturnsUnit,
        options.Section)
    {
        ValueColumn = options.ValueColumn,
        AssetColumn = options.AssetColumn,
        DateColumn = options.DateColumn,
    };

    public static TableRequest? Factors(DataOptions options) => options.FactorsPath is { } path
        ? new(path, Content.Factors, options.FactorsUnit, options.FactorsSection)
        : null;
}
