namespace FactorCov;

/// <summary>
/// Keeps a <see cref="RollingEstimator"/>'s model from being overwritten. Hold it in a <c>using</c> variable, and do
/// not keep the model or any span from it once it is disposed.
/// </summary>
public readonly ref struct ModelLease : IDisposable
{
    // A lease can be copied but cannot leave its thread. Its ticket is struck off once, however many copies are
    // disposed, so that no copy can give away another reader's claim.
    [ThreadStatic]
    private static List<long>? _openTickets;

    [ThreadStatic]
    private static long _lastTicket;

    private readonly ModelSlot _slot;
    private readonly long _ticket;

    internal ModelLease(ModelSlot slot)
    {
        (_slot, _ticket) = (slot, ++_lastTicket);
        (_openTickets ??= new List<long>(capacity: 16)).Add(_ticket);
    }

    /// <summary>The model that was current when the lease was taken.</summary>
    public FactorModel Model => Slot.Model;

    /// <summary>The number of the refit that made it, from 1.</summary>
    public long Version => Slot.Version;

    private ModelSlot Slot =>
        _openTickets?.Contains(_ticket) == true ? _slot : throw new ObjectDisposedException(nameof(ModelLease));

    /// <summary>Lets the model's storage be reused.</summary>
    public void Dispose()
    {
        if (_openTickets?.Remove(_ticket) == true)
        {
            _slot.Leave();
        }
    }
}
