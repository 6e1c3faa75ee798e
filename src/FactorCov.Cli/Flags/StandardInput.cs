namespace FactorCov.Cli;

/// <summary>The file named <c>-</c>, which can be read only once.</summary>
internal static class StandardInput
{
    /// <summary>What a message calls a file.</summary>
    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    public static void RequireOneReader(params IEnumerable<string?> paths)
    {
        if (paths.Count(path => path == "-") > 1)
        {
            throw new ArgumentException("Only one of the files can come from standard input.");
        }
    }
}
