namespace FactorCov;

/// <summary>
/// A fixed window of days, refitted in the background while any number of threads read the current model without a
/// lock.
/// </summary>
/// <remarks>
/// Refits take turns among three models: the current one, the one before it that readers may still hold, and the one
/// being written. So after three refits of a full window, nothing allocates unless the numbers of pairs or factors
/// outgrow their spare room. If leases are held on all the older models, a refit adds another rather than wait. Pushes
/// and refits wait for each other; readers wait for nothing.
/// </remarks>
public sealed class RollingEstimator : IDisposable
{
    private readonly RollingWindow _window;
    private readonly FitOptions _options;
    private readonly FitWorkspace _workspace = new();
    private readonly List<ModelSlot> _slots = [new(), new(), new()];
    private readonly object _writer = new();
    private ModelSlot? _current;
    private long _version;

    /// <summary>Starts with an empty window and no model.</summary>
    /// <param name="assets">The assets' names, in the order in which their returns will be pushed.</param>
    /// <param name="factors">The observed factors' names. There may be none.</param>
    /// <param name="window">The number of days to keep.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public RollingEstimator(
        IEnumerable<string> assets, IEnumerable<string> factors, int window, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(assets);
        ArgumentNullException.ThrowIfNull(factors);
        ArgumentOutOfRangeException.ThrowIfLessThan(window, 2);
        string[] factorNames = [.. factors];
        _window = new RollingWindow(
            Panel.CheckNames([.. assets]), factorNames.Length == 0 ? [] : Panel.CheckNames(factorNames), window);
        _options = options ?? FitOptions.Default;
    }

    /// <summary>The number of days now in the window.</summary>
    public int Days => _window.Days;

    /// <summary>The number of refits that have succeeded. Polling it is cheaper than taking a lease.</summary>
    public long Version => Volatile.Read(ref _version);

    /// <summary>
    /// Adds a day, and drops the oldest if the window is full. A day that is refused changes nothing.
    /// </summary>
    /// <param name="returns">One for each asset. NaN marks a missing return.</param>
    /// <param name="factors">One for each observed factor.</param>
    /// <param name="date">The day's date. Give one for every day or for none.</param>
    public void Push(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date = null)
    {
        lock (_writer)
        {
            _window.Push(returns, factors, date);
        }
    }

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
            _workspace.Fit(_window.Sample, _options, slot.Model, cancellation);
            slot.Version = _version + 1;
            Interlocked.Exchange(ref _current, slot);
            Volatile.Write(ref _version, slot.Version);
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
}
