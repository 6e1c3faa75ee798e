using System.Numerics.Tensors;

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
public sealed class RollingEstimator : IDisposable
{
    private readonly RollingWindow _window;
    private readonly FitWorkspace _workspace = new();
    private readonly StatusBoard _statuses;
    private readonly ModelPool _models;
    private readonly FeedGuard _guard = new();
    private readonly SoundDays _sound = new();
    private readonly object _writer = new();
    private bool _isReviewing;

    /// <summary>Starts with an empty window and no model.</summary>
    /// <param name="assets">The assets' names, in the order in which their returns will be pushed.</param>
    /// <param name="factors">The observed factors' names. There may be none.</param>
    /// <param name="window">The number of days to keep.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    public RollingEstimator(
        IEnumerable<string> assets, IEnumerable<string> factors, int window, FitOptions? options = null)
        : this((new RollingWindow(assets, factors, window), new StatusBoard()), options ?? FitOptions.Default)
    {
    }

    private RollingEstimator((RollingWindow Window, StatusBoard Statuses) kept, FitOptions options) =>
        (_window, _statuses, _models, Options) = (kept.Window, kept.Statuses, new ModelPool(kept.Statuses), options);

    /// <summary>
    /// The options of the next refit. Any thread may set them, such as to give a new listing its exposures or its link.
    /// </summary>
    public FitOptions Options
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value ?? throw new ArgumentNullException(nameof(Options)));
    }

    /// <summary>The number of models that have been published. Polling it is cheaper than taking a lease.</summary>
    public long Version => _models.Version;

    /// <summary>
    /// The number of leases so far that were still open eight refits after their model's. Anything but 0 means that one
    /// is not being disposed, or is held too long. The estimator lets go of such a model: it stays valid for whoever
    /// has it, and is otherwise collected.
    /// </summary>
    public long LeakedLeases => _models.LeakedLeases;

    /// <summary>
    /// The assets, in the order that <see cref="Push"/> takes. A list that has been read never changes. The model may
    /// lack some: those added since its refit, and in the average model those with a short history.
    /// </summary>
    public IReadOnlyList<string> Assets => _window.Assets;

    /// <summary>The observed factors, in the order in which their returns are given.</summary>
    public IReadOnlyList<string> Factors => _window.Factors;

    /// <summary>The number of days now in the window.</summary>
    public int Days => _window.Days;

    /// <summary>The date of the latest day, or null if there is none. After a restart, the feed resumes here.</summary>
    public DateTime? LastDate
    {
        get
        {
            lock (_writer)
            {
                return _window.LastDate;
            }
        }
    }

    /// <summary>
    /// Opens a saved window. There is no model until <see cref="Refit"/>, which gives the one that the saved estimator
    /// would have given under the same options.
    /// </summary>
    /// <param name="path">A file that <see cref="Save(string)"/> wrote, in this release or an earlier one.</param>
    /// <param name="options">The options, which are not saved.</param>
    /// <exception cref="InvalidDataException">The file is damaged, is another kind, or is too new.</exception>
    public static RollingEstimator Load(string path, FitOptions options) =>
        new(SavedFile.Read(path, FileKind.Estimator, WindowFile.Read), options);

    /// <summary>The same from a stream, which need not seek. It is left open, just after the window.</summary>
    /// <exception cref="InvalidDataException">The data is damaged, is another kind, or is too new.</exception>
    public static RollingEstimator Load(Stream stream, FitOptions options) =>
        new(SavedFile.Read(stream, FileKind.Estimator, WindowFile.Read), options);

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
            Publish(Fit(_window.Sample, cancellation));
        }
    }

    /// <summary>
    /// Refits unless the feed is broken: the latest day's returns are zero, repeat the day before, or are in another
    /// unit. The last good model then stays in service. A crash passes. Earlier broken days are left out of the fit and
    /// named in its warnings, so the first sound day brings a new model. If there is no model yet, one is always made.
    /// </summary>
    /// <param name="fault">If the refit is held back, what is wrong, and since which day.</param>
    /// <param name="cancellation">Stops the refit.</param>
    /// <returns>Whether a new model is current.</returns>
    /// <inheritdoc cref="Refit" path="/exception"/>
    public bool TryRefit(out FitWarning fault, CancellationToken cancellation = default)
    {
        lock (_writer)
        {
            Sample window = _window.Sample;
            _sound.Reserve(window);
            if (_guard.Inspect(window) is FitWarning found && Version > 0)
            {
                fault = found;
                return false;
            }

            bool leavesOut = _sound.Choose(_guard.Runs, otherUnitsToo: true);
            ModelSlot slot = Fit(leavesOut ? _sound.Of(window) : window, cancellation);
            if (leavesOut)
            {
                _sound.Report(window, slot.Model.UncheckedState.Warnings);
            }

            Publish(slot);
            fault = default;
            return true;
        }
    }

    /// <summary>
    /// Fits as <see cref="Refit"/> does, and shows you the model before any reader can see it. If you refuse it, or
    /// throw, the last good model stays in service.
    /// </summary>
    /// <param name="accept">
    /// Whether to publish the model, which is valid only during the call. It runs on this thread, and may
    /// <see cref="Acquire"/> the current model to compare them. It may not refit.
    /// </param>
    /// <param name="cancellation">Stops the refit.</param>
    /// <returns>Whether the new model is current.</returns>
    /// <inheritdoc cref="Refit" path="/exception"/>
    public bool RefitIf(Func<FactorModel, bool> accept, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(accept);
        lock (_writer)
        {
            ModelSlot slot = Fit(_window.Sample, cancellation);
            slot.Enter();
            _isReviewing = true;
            try
            {
                if (!accept(slot.Model))
                {
                    return false;
                }
            }
            finally
            {
                _isReviewing = false;
                slot.Leave();
            }

            Publish(slot);
            return true;
        }
    }

    /// <summary>
    /// Declares an asset's status, in place of the guess from its returns. It holds at once, in every model of this
    /// estimator and every book on one, until it is declared again. Any thread may call this; it waits for no refit.
    /// </summary>
    /// <param name="asset">Its name.</param>
    /// <param name="status">The status, or null to go back to the guess.</param>
    /// <exception cref="ArgumentException">The estimator has no such asset.</exception>
    public void Declare(string asset, AssetStatus? status)
    {
        _window.IndexOf(asset);
        _statuses.Declare(asset, status);
    }

    /// <summary>
    /// Takes the current model, without a lock. Only a thread's first call allocates. Any thread may call this.
    /// </summary>
    /// <exception cref="InvalidOperationException">No refit has succeeded yet.</exception>
    public ModelLease Acquire() => new(EnterCurrent());

    /// <summary>
    /// Adds a day, and drops the oldest if the window is full. A day that is refused changes nothing.
    /// </summary>
    /// <param name="returns">One for each of <see cref="Assets"/>. NaN marks a missing return.</param>
    /// <param name="factors">One for each observed factor.</param>
    /// <param name="date">The day's date. Give one for every day or for none.</param>
    public void Push(ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date = null)
    {
        lock (_writer)
        {
            _window.Push(returns, factors, date);
        }
    }

    /// <summary>Adds a day as <see cref="Push"/> does, with its assets in any order. It does not allocate.</summary>
    /// <param name="assets">Those that have a return. The rest are missing on this day.</param>
    /// <param name="returns">One for each of those.</param>
    /// <param name="factors">One for each observed factor.</param>
    /// <param name="date">The day's date. Give one for every day or for none.</param>
    /// <exception cref="ArgumentException">A name is unknown or repeated, or the day is refused.</exception>
    public void PushByName(
        IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors, DateTime? date = null)
    {
        lock (_writer)
        {
            _window.Push(_window.Arrange(assets, returns), factors, date);
        }
    }

    /// <summary>Corrects one asset's return on a day in the window. NaN marks it as missing.</summary>
    /// <exception cref="ArgumentException">The day or the asset is unknown, or the value is infinite.</exception>
    public void Correct(DateTime date, string asset, double value)
    {
        lock (_writer)
        {
            _window.Correct(_window.DaysAgo(date), asset, value);
        }
    }

    /// <summary>The same for a day that is counted back from the latest, which is 0.</summary>
    /// <inheritdoc cref="Correct(DateTime, string, double)" path="/exception"/>
    public void Correct(int daysAgo, string asset, double value)
    {
        lock (_writer)
        {
            _window.Correct(daysAgo, asset, value);
        }
    }

    /// <summary>Replaces a whole day in the window, factors too, by what <see cref="PushByName"/> would take.</summary>
    /// <exception cref="ArgumentException">The day is unknown, or a push of the new one would be refused.</exception>
    public void Replace(
        DateTime date, IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        lock (_writer)
        {
            _window.Replace(_window.DaysAgo(date), _window.Arrange(assets, returns), factors);
        }
    }

    /// <summary>The same for a day that is counted back from the latest, which is 0.</summary>
    /// <exception cref="ArgumentException">The day is unknown, or a push of the new one would be refused.</exception>
    public void Replace(
        int daysAgo, IReadOnlyList<string> assets, ReadOnlySpan<double> returns, ReadOnlySpan<double> factors)
    {
        lock (_writer)
        {
            _window.Replace(daysAgo, _window.Arrange(assets, returns), factors);
        }
    }

    /// <summary>
    /// Takes back the latest day, such as a holiday or one with a wrong date. The oldest day that it pushed out does
    /// not return, so a full window is a day short until the next push.
    /// </summary>
    /// <exception cref="InvalidOperationException">The window is empty.</exception>
    public void WithdrawLastDay()
    {
        lock (_writer)
        {
            _window.WithdrawLastDay();
        }
    }

    /// <summary>Adds an asset at the end of <see cref="Assets"/>. This allocates.</summary>
    /// <param name="asset">Its name.</param>
    /// <param name="history">
    /// Any returns that it has, oldest first, ending on the latest day pushed. Those before the window are not used.
    /// </param>
    /// <exception cref="ArgumentException">The name is blank or taken, or a return is infinite.</exception>
    public void AddAsset(string asset, ReadOnlySpan<double> history = default)
    {
        lock (_writer)
        {
            _window.Add(asset, history);
            _statuses.Declare(asset, null);
        }
    }

    /// <summary>Removes an asset and its returns. The others keep their order. This allocates.</summary>
    /// <exception cref="ArgumentException">The asset is unknown, is the only one, or is in a link.</exception>
    public void RetireAsset(string asset)
    {
        lock (_writer)
        {
            // Every refit would fail from then on.
            if (Options.Links?.Any(link => link.Asset == asset || link.Parent == asset) == true)
            {
                throw new ArgumentException($"'{asset}' is in a link. Set Options without it first.", nameof(asset));
            }

            _window.Retire(asset);
            if (_statuses.Find(asset) is not (null or AssetStatus.Halted))
            {
                _statuses.Declare(asset, null);
            }
        }
    }

    /// <summary>
    /// Saves the names, the declared statuses and the window of days. A file that was at <paramref name="path"/> stays
    /// whole unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>The same to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream)
    {
        lock (_writer)
        {
            WindowFile.Write(stream, _window, _statuses);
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

    /// <summary>A lease that is tied to no thread. The caller must leave the slot exactly once.</summary>
    internal ModelSlot EnterCurrent() => _models.EnterCurrent();

    /// <summary>Those of the window's days, or none.</summary>
    internal DateTime[] CopyDates()
    {
        lock (_writer)
        {
            return _window.Sample.Dates.ToArray();
        }
    }

    private ModelSlot Fit(Sample days, CancellationToken cancellation)
    {
        if (_isReviewing)
        {
            throw new InvalidOperationException("A model is under review. Refit again after RefitIf has returned.");
        }

        ModelSlot slot = _models.OldestFreeSlot();
        _workspace.Fit(days, Options, slot.Model, cancellation);
        RecallThePast(slot.Model.UncheckedState);
        return slot;
    }

    private void Publish(ModelSlot slot)
    {
        // Made here, so that no order thread has to when it moves its book.
        slot.Model.UncheckedState.Snapshots.Retain().Release();
        _models.Publish(slot);
    }

    /// <summary>
    /// To a fit, a listing that has yet to trade looks like an asset that stopped before the window began, and cash
    /// like a price that has been frozen for as long. The days that have left the window tell them apart.
    /// </summary>
    private void RecallThePast(ModelState model)
    {
        for (int asset = 0; asset < model.Assets.Count; asset++)
        {
            RiskBasis basis = model.Bases[asset];
            if (basis.HasStopped || basis.IsLinked || model.Cash[asset])
            {
                int column = _window.IndexOf(model.Assets[asset]);
                (bool isListing, double? largestMove) = _window.Pasts[column];
                model.Cash.Recall(asset, largestMove ?? 0);
                if ((isListing || largestMove is not null)
                    && TensorPrimitives.IsNaNAll(_window.Sample.Returns.Column(column)))
                {
                    model.Bases[asset] = basis with { HasStopped = largestMove is not null };
                }
            }
        }
    }
}
