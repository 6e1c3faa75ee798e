namespace FactorCov.Cli;

/// <summary>The commands that choose weights.</summary>
internal static class TradingCommands
{
    public static IEnumerable<ToolCommand> All() => [new MinvarCommand(), new OptimizeCommand(), new HedgeCommand()];
}
