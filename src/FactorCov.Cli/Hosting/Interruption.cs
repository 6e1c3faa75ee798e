namespace FactorCov.Cli;

/// <summary>Turns Ctrl+C into cancellation, so that temporary files are removed and the cursor comes back.</summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _source = new();
    private readonly Timer _deadline;

    public Interruption(Terminal terminal)
    {
        // A blocked read or a long native call never sees the token.
        _deadline = new Timer(_ =>
        {
            terminal.RestoreCursor();
            Environment.Exit(ExitCode.Interrupted);
        });
        Console.CancelKeyPress += Interrupt;
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Console.CancelKeyPress -= Interrupt;
        _deadline.Dispose();
        _source.Dispose();
    }

    private void Interrupt(object? sender, ConsoleCancelEventArgs press)
    {
        press.Cancel = true;
        _deadline.Change(_source.IsCancellationRequested ? TimeSpan.Zero : Patience, Timeout.InfiniteTimeSpan);
        _source.Cancel();
    }
}
