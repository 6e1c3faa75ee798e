namespace FactorCov;

/// <summary>
/// Keeps a <see cref="RollingEstimator"/>'s model from being overwritten. Hold it in a <c>using</c> variable, and do
/// not keep the model or any span from it once it is disposed.
/// </summary>
/// <remarks>
/// A model on which no lease is open throws <see cref="InvalidOperationException"/>. It cannot tell whose lease is
/// open, and a span or a list of names that was taken from it checks nothing.
/// </remarks>
public readonly ref struct ModelLease : IDisposable
{
    private readonly ModelSlot _slot;
    private readonly long _ticket;

    internal ModelLease(ModelSlot slot) => (_slot, _ticket) = (slot, Tickets.OfThisThread.Issue());

    /// <summary>The model that was current when the lease was taken.</summary>
    public FactorModel Model => Slot.Model;

    /// <summary>The number of the refit that made it, from 1.</summary>
    public long Version => Slot.Version;

    private ModelSlot Slot =>
        Tickets.OfThisThread.MayBeOpen(_ticket) ? _slot : throw new ObjectDisposedException(nameof(ModelLease));

    /// <summary>Lets the model's storage be reused.</summary>
    public void Dispose()
    {
        if (Tickets.OfThisThread.StrikeOff(_ticket))
        {
            _slot.Leave();
        }
    }
}
