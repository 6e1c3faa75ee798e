namespace FactorCov.Cli;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The files or values cannot be used.</summary>
    public const int Failure = 1;

    /// <summary>The command line cannot be parsed.</summary>
    public const int Usage = 2;

    /// <summary>What a shell reports for Ctrl+C.</summary>
    public const int Interrupted = 130;
}
