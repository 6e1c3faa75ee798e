namespace FactorCov;

/// <summary>
/// A fixed window of days, refitted in the background while any number of threads read the current model without a
/// lock.
/// </summary>
/// <remarks>
/// Refits take turns among three models: the current one, the one before it that readers may still hold, and the one
/// being written. So after three refits of a full window, nothing allocates unless the numbers of pairs or factors
/// outgrow their spare room. If leases are held on all the older models, a refit adds another rather than wait. Changes
/// to the window, saves and refits wait for each other; readers wait for nothing.
/// </remarks>
public sealed partial class RollingEstimator : IDisposable
{
    private const int RefitsBeforeLeaked = 8;

    private readonly RollingWindow _window;
    private readonly FitWorkspace _workspace = new();
    private readonly List<ModelSlot> _slots = [new(), new(), new()];
    private readonly object _writer = new();
    private ModelSlot? _current;
    private long _version;
    private long _leakedLeases;

    /// <summary>Starts with an empty window and no model.</summary>
    /// <param name="assets">The assets' names, in the order in which their returns will be pushed.</param>
    /// <param name="factors">The observed factors' names. There may be none.</param>
    /// <param name="window">The number of days to keep.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public RollingEstimator(
        IEnumerable<string> assets, IEnumerable<string> factors, int window, FitOptions? options = null)
        : this(
            new RollingWindow(
                [.. assets ?? throw new ArgumentNullException(nameof(assets))],
                [.. factors ?? throw new ArgumentNullException(nameof(factors))],
                window),
            options ?? FitOptions.Default)
    {
    }

    private RollingEstimator(RollingWindow window, FitOptions options) => (_window, Options) = (window, options);

    /// <summary>
    /// The options of the next refit. Any thread may set them, such as to give a new listing its exposures or its link.
    /// </summary>
    public FitOptions Options
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value ?? throw new ArgumentNullException(nameof(Options)));
    }

    /// <summary>The number of refits that have succeeded. Polling it is cheaper than taking a lease.</summary>
    public long Version => Volatile.Read(ref _version);

    /// <summary>
    /// The number of leases so far that were still open eight refits after their model's. Anything but 0 means that one
    /// is not being disposed, or is held too long. The estimator lets go of such a model: it stays valid for whoever
    /// has it, and is otherwise collected.
    /// </summary>
    public long LeakedLeases => Volatile.Read(ref _leakedLeases);

    /// <summary>
    /// Fits the days in the window and makes the result current. If this throws, the last good model stays in service.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The window cannot be fitted. The message names the asset, factor or day.
    /// </exception>
    /// <exception cref="OperationCanceledException">The refit was cancelled.</exception>
    public void Refit(CancellationToken cancellation = default)
    {
        lock (_writer)
        {
            ModelSlot slot = OldestFreeSlot();
            _workspace.Fit(_window.Sample, Options, slot.Model, cancellation);
            slot.Version = _version + 1;
            Interlocked.Exchange(ref _current, slot);
            Volatile.Write(ref _version, slot.Version);
            LetGoOfLeaked();
        }
    }

    /// <summary>
    /// Takes the current model, without a lock. Only a thread's first call allocates. Any thread may call this.
    /// </summary>
    /// <exception cref="InvalidOperationException">No refit has succeeded yet.</exception>
    public ModelLease Acquire()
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
                return new ModelLease(slot);
            }

            slot.Leave();
        }
    }

    /// <summary>Stops the refit threads. The current model can still be acquired.</summary>
    public void Dispose()
    {
        lock (_writer)
        {
            _workspace.Dispose();
        }
    }

    private ModelSlot OldestFreeSlot()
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
            _slots.Add(oldest = new ModelSlot());
        }

        return oldest;
    }

    private void LetGoOfLeaked()
    {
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
