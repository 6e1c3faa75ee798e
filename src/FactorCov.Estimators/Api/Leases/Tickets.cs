namespace FactorCov;

/// <summary>
/// One thread's open leases. A lease can be copied but cannot leave its thread. Its ticket is struck off once, however
/// many copies are disposed, so that no copy can give away another reader's claim.
/// </summary>
internal sealed class Tickets
{
    private const int MostOpen = 256;

    [ThreadStatic]
    private static Tickets? _ofThisThread;

    private readonly List<long> _open = new(MostOpen);
    private long _last;
    private long _forgottenUpTo;

    public static Tickets OfThisThread => _ofThisThread ??= new Tickets();

    public long Issue()
    {
        // Only a leak keeps this many open. A forgotten lease is never released, so its model stays safe to read.
        if (_open.Count == MostOpen)
        {
            _forgottenUpTo = _open[(MostOpen / 2) - 1];
            _open.RemoveRange(0, MostOpen / 2);
        }

        _open.Add(++_last);
        return _last;
    }

    public bool MayBeOpen(long ticket) => _open.Contains(ticket) || (ticket > 0 && ticket <= _forgottenUpTo);

    public bool StrikeOff(long ticket) => _open.Remove(ticket);
}
