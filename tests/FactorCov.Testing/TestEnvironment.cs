namespace FactorCov.Testing;

/// <summary>
/// Where the things that a clone does not contain are found, and whether tests may skip without them.
/// </summary>
public static class TestEnvironment
{
    /// <summary>The folder that holds <c>FactorCov.sln</c>.</summary>
    public static string Repository { get; } = FindRepository();

    /// <summary>
    /// The folder with <c>data/</c> (market files that may not be redistributed) and <c>reference/</c>.
    /// </summary>
    public static string External { get; } =
        Environment.GetEnvironmentVariable("FACTORCOV_EXTERNAL") ?? Path.GetFullPath("../shared", Repository);

    /// <summary>The path of a real market file.</summary>
    public static string MarketFile(string name) => Path.Combine(External, "data", name);

    /// <summary>The path of a reference result or script.</summary>
    public static string ReferenceFile(string name) => Path.Combine(External, "reference", name);

    /// <summary>The reason to skip, or null if the test must run. With FACTORCOV_NO_SKIPS=1 every test must.</summary>
    public static string? SkipUnless(bool available, string reason) =>
        available || Environment.GetEnvironmentVariable("FACTORCOV_NO_SKIPS") == "1" ? null : reason;

    internal static string? SkipWithoutMarketData() => SkipUnless(
        Directory.Exists(Path.Combine(External, "data")),
        "The market files have no open licence and are absent. Set FACTORCOV_EXTERNAL to the folder that holds data/.");

    private static string FindRepository()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "FactorCov.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new InvalidOperationException("The tests must run inside the repository.");
    }
}

/// <summary>A fact that reads real market files.</summary>
public sealed class MarketDataFactAttribute : FactAttribute
{
    public MarketDataFactAttribute() => Skip = TestEnvironment.SkipWithoutMarketData();
}

/// <summary>A theory that reads real market files.</summary>
public sealed class MarketDataTheoryAttribute : TheoryAttribute
{
    public MarketDataTheoryAttribute() => Skip = TestEnvironment.SkipWithoutMarketData();
}
