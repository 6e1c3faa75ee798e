namespace FactorCov;

/// <summary>The models that refits take turns among. One writer publishes them; readers take no lock.</summary>
internal sealed class ModelPool(StatusBoard statuses)
{
    private const int RefitsBeforeLeaked = 8;

    private readonly List<ModelSlot> _slots = [new(statuses), new(statuses), new(statuses)];
    private ModelSlot? _current;
    private long _version;
    private long _leakedLeases;

    public long Version => Volatile.Read(ref _version);

    public long LeakedLeases => Volatile.Read(ref _leakedLeases);

    /// <summary>The current slot, which the caller must leave.</summary>
    public ModelSlot EnterCurrent()
    {
        while (true)
        {
            ModelSlot slot = Volatile.Read(ref _current)
                ?? throw new InvalidOperationException("There is no model yet. Push days and refit first.");

            // Announce, then look again. The writer retires a slot and then looks for readers, each with a full fence,
            // so either it sees this reader or this reader sees that the slot is no longer current.
            slot.Enter();
            if (Volatile.Read(ref _current) == slot)
            {
                return slot;
            }

            slot.Leave();
        }
    }

    public ModelSlot OldestFreeSlot()
    {
        ModelSlot? oldest = null;
        foreach (ModelSlot slot in _slots)
        {
            oldest = slot != _current && !slot.HasReaders && slot.Version < (oldest?.Version ?? long.MaxValue)
                ? slot
                : oldest;
        }

        if (oldest is null)
        {
            _slots.Add(oldest = new ModelSlot(statuses));
        }

        return oldest;
    }

    /// <summary>Makes a slot current, and lets go of those whose leases seem never to end.</summary>
    public void Publish(ModelSlot slot)
    {
        slot.Version = _version + 1;
        Interlocked.Exchange(ref _current, slot);
        Volatile.Write(ref _version, slot.Version);
        for (int i = _slots.Count - 1; i >= 0; i--)
        {
            if (_version - _slots[i].Version >= RefitsBeforeLeaked && _slots[i].Readers is > 0 and long leases)
            {
                Volatile.Write(ref _leakedLeases, _leakedLeases + leases);
                _slots.RemoveAt(i);
            }
        }
    }
}
