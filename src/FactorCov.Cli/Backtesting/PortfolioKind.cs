namespace FactorCov.Cli;

/// <summary>A kind of portfolio that a backtest holds, as JSON, headings and narrow columns name it.</summary>
internal sealed record PortfolioKind(string Key, string Title, string Column, Func<BacktestRecord, PortfolioScore?> In)
{
    public static IReadOnlyList<PortfolioKind> All { get; } =
    [
        new("weights", "Your weights", "Yours", record => record.Weights),
        new("equalWeight", "Equal weights", "Equal", record => record.EqualWeight),
        new("longShort", "Random long-short", "Long-short", record => record.LongShort),
        new("minimumVariance", "Minimum variance", "Min var", record => record.MinimumVariance),
        new("signal", "Optimised on signals", "Signals", record => record.Signal),
        new("alpha", "Optimised on alphas", "Alphas", record => record.Alpha),
    ];
}
