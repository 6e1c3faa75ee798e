namespace FactorCov.Data;

/// <summary>Reads limits on named exposures from rows of <c>exposure,minimum,maximum</c>.</summary>
public static class LimitsFile
{
    /// <summary>
    /// Reads the rows in order. A blank cell, or a column that is left out, is no limit on that side.
    /// </summary>
    /// <param name="path">A file in any format that <see cref="MarketData"/> reads, or "-" for standard input.</param>
    /// <param name="format">What to assume where the file could be read two ways.</param>
    /// <param name="warn">Receives warnings.</param>
    /// <exception cref="DataFileException">A name repeats, a cell makes no sense, or reading fails.</exception>
    public static IReadOnlyList<ExposureLimit> Read(
        string path, FileFormat? format = null, Action<string>? warn = null) =>
        KeyedRows.Read(path, format, warn, Example, Read, headerIsOptional: true);

    private static string Example => "exposure,minimum,maximum";

    private static List<ExposureLimit> Read(KeyedRows rows)
    {
        RangeColumns columns = new(rows);
        columns.RequireNoOther(Example);
        List<ExposureLimit> limits = [];
        while (rows.Read())
        {
            string exposure = rows.Name(rows.Key);
            rows.CheckUnique(exposure);
            (double? minimum, double? maximum) = columns.Read();
            limits.Add(new(exposure, minimum ?? double.NegativeInfinity, maximum ?? double.PositiveInfinity));
        }

        return limits;
    }
}
