using System.Globalization;

namespace FactorCov.Data;

/// <summary>The rows of a binary format, whose cells have types.</summary>
internal abstract class StoredRows(string name, CancellationToken cancellation) : RowReader(name, cancellation)
{
    public static string Format(object? value) => value switch
    {
        DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset date => date.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };

    /// <summary>Calls a format's library, which meets a damaged file with any exception at all.</summary>
    protected static T Guard<T>(string name, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (DataFileException or OperationCanceledException))
        {
            throw InputFile.Unreadable(name, error);
        }
    }
}
