namespace FactorCov.Data;

/// <summary>The sizes past which a file is refused. docs/files.md states the same figures.</summary>
internal static class Limits
{
    public const int Columns = 200_000;
    public const int Dates = 5_000_000;
    public const long Values = 250_000_000;
    public const long Bytes = 8L << 30;

    // Tables of numbers shrink 3 to 20 times; a small file may shrink any amount.
    private const long Expansion = 200;
    private const long AlwaysAllowedBytes = 64L << 20;

    public static long ExpandedBytes(long packedBytes) =>
        Math.Clamp(packedBytes * Expansion, AlwaysAllowedBytes, Bytes);

    public static DataFileException TooManyBytes(string file, long limit) => new(Invariant(
        $"{file}: the contents exceed the limit of {limit >> 20:N0} MB. Unpack the file first, or make it smaller."));

    public static void CheckShape(string file, long dates, long columns)
    {
        string? excess =
            columns > Columns ? Invariant($"{Columns:N0} columns or assets")
            : dates > Dates ? Invariant($"{Dates:N0} dates")
            : dates * columns > Values ? Invariant($"{Values:N0} values (dates times assets)")
            : null;
        if (excess is not null)
        {
            throw new DataFileException($"{file}: the table exceeds the limit of {excess}. Make it smaller.");
        }
    }
}
