namespace FactorCov.Data;

/// <summary>
/// The columns <c>minimum</c> and <c>maximum</c> of a table of limits, either of which may be absent.
/// </summary>
internal sealed class RangeColumns(KeyedRows rows)
{
    private readonly int _minimum = rows.Find("minimum", "min", "minweight", "lower", "lowerbound", "low", "floor");
    private readonly int _maximum = rows.Find("maximum", "max", "maxweight", "upper", "upperbound", "high", "ceiling");

    /// <summary>Refuses a column that would be passed over, since a misspelt limit must not go unenforced.</summary>
    /// <param name="example">A right header.</param>
    /// <param name="others">The other columns that are read beside the names, or -1 for one that is absent.</param>
    public void RequireNoOther(string example, params int[] others)
    {
        int[] known = [rows.Key, _minimum, _maximum, .. others];
        if (Enumerable.Range(0, rows.Header.Length).Except(known)
            .Where(column => rows.Header[column] != "" || column > 0)
            .Where(column => !rows.Context.Format.Ignores(rows.Header[column])).ToArray() is [int unknown, ..])
        {
            throw rows.HeaderError(
                $"the column {Wording.Quote(rows.Header[unknown])} is not known. Head the file {example}, "
                + "or name that column in FileFormat.IgnoreColumns.");
        }
    }

    /// <summary>The row's range. An end is null where its cell is blank, and infinite where it says inf.</summary>
    public (double? Minimum, double? Maximum) Read()
    {
        (double? minimum, double? maximum) = (End(_minimum, "-"), End(_maximum, ""));
        return minimum > maximum
            ? throw rows.Error(Invariant($"the minimum, {minimum}, is above the maximum, {maximum}. Correct one."))
            : (minimum, maximum);
    }

    /// <summary>A cell's number, or null if it or its column is blank.</summary>
    public double? Optional(int column) =>
        column >= 0 && rows.NumberOrNaN(column) is var value && !double.IsNaN(value) ? value : null;

    private double? End(int column, string sign) =>
        column >= 0 && rows.Text(column).TrimStart('+').Equals($"{sign}inf", StringComparison.OrdinalIgnoreCase)
            ? (sign == "-" ? double.NegativeInfinity : double.PositiveInfinity)
            : Optional(column);
}
