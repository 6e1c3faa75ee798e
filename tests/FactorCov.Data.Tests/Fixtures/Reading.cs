namespace FactorCov.Data.Tests;

/// <summary>A file's table as it is written, before prices become returns, and what was said of it.</summary>
internal sealed record Reading(DatedTable Table, List<string> Notes, List<string> Warnings)
{
    /// <summary>Fixes the random tests' cases, unless FACTORCOV_SEED asks for others.</summary>
    public static int Seed { get; } = int.TryParse(Environment.GetEnvironmentVariable("FACTORCOV_SEED"), out int seed)
        ? seed
        : 1;

    public static Reading Of(string prices) => Of(new DataOptions { PricesPath = prices });

    public static Reading Of(DataOptions options, int threads = 2)
    {
        ReadContext context = new(options.Format, CancellationToken.None) { Threads = threads };
        return new Reading(TableReader.Read(TableRequest.Assets(options), context), context.Notes, context.Warnings);
    }

    public double[] Values => [.. Table.Rows.SelectMany(row => row.Values)];

    public DateTime[] Dates => [.. Table.Rows.Select(row => row.Date)];
}
