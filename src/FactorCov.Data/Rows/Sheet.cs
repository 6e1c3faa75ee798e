namespace FactorCov.Data;

/// <summary>One grid of cells: a text file, a zip entry, a worksheet or a Parquet file.</summary>
/// <param name="Title">The name of the entry or worksheet; empty for a plain file.</param>
/// <param name="Open">Starts at the first row. Several readers may be open at once.</param>
internal sealed record Sheet(string Title, Func<RowReader> Open);
