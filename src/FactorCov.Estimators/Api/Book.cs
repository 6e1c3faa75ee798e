using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Positions and working orders whose risk is kept up to date, and the gate that holds new orders to limits. A what-if
/// costs O(K), and an order, a fill or each leg of a basket O(K + that asset's residual partners), however many assets
/// and orders there are.
/// </summary>
/// <remarks>
/// Positions are amounts of money or fractions of capital, not numbers of shares. Nothing allocates once warm, and a
/// call that throws leaves the book as it was. Any threads may check, place and change at once. In a book that stands
/// alone, the what-ifs and figures of the positions take no lock, and must not meet a change; in a firm or one of its
/// accounts they may. A span is good until the next change. A book holds no lease: the books on a model share a copy.
/// </remarks>
public sealed class Book
{
    private readonly Inventory _inventory;
    private readonly RunningVariance _variance;

    /// <summary>Starts a flat book.</summary>
    public Book(FactorModel model)
    {
        ModelSnapshot snapshot = RetainSnapshotOf(model);
        State = new BookState(snapshot);
        snapshot.Release();
        (_inventory, _variance) = (State.Inventory, State.Running.Variance);
    }

    /// <summary>The <see cref="FactorModel.Id"/> of the model that the book is on.</summary>
    public long ModelId => _inventory.Model.Id;

    /// <summary>The current model's assets, in its order. Any others that are held are <see cref="Carried"/>.</summary>
    public IReadOnlyList<string> Assets => Coverage.Assets;

    /// <summary>
    /// The position in each of <see cref="Assets"/>, for the model with this <see cref="ModelId"/> and no other. The
    /// first call allocates them. <see cref="ComponentRisk"/> needs no model, and has the carried positions too.
    /// </summary>
    public ReadOnlySpan<double> Positions
    {
        get
        {
            using BookState.Locks locks = State.LockIfShared();
            return _variance.Positions;
        }
    }

    /// <summary>The variance of all the positions, per period.</summary>
    public double Variance
    {
        get
        {
            using BookState.Locks locks = State.LockIfShared();
            return _variance.Value;
        }
    }

    /// <summary>Its square root.</summary>
    public double Volatility => Math.Sqrt(Variance);

    /// <summary>
    /// A bound on the variance that the book can come to, whichever of its working orders fill and by however much.
    /// With none, it is <see cref="Variance"/>. A firm's covers the orders of all its accounts. It is the figure that
    /// orders are held to, and takes microseconds: O(K) for each asset with an order, and again for each that has
    /// changed.
    /// </summary>
    public double WorstVariance
    {
        get
        {
            using BookState.Locks locks = State.Lock();
            return State.Running.WorstVariance;
        }
    }

    /// <summary>What <see cref="SetLimits"/> was last given, or null.</summary>
    public BookLimits? Limits => State.Limits.Limits;

    internal BookState State { get; }

    private BookCoverage Coverage => State.Coverage;

    private Trades Trades => new(State);

    private OrderGate Gate => new(State);

    private BookAttribution Attribution => new(_inventory, State.Running);

    /// <summary>
    /// An asset's index, or -1 if it is not in the model. Once the book moves, an index may mean another asset: keep
    /// the result of <see cref="HandleOf"/> instead.
    /// </summary>
    public int IndexOf(ReadOnlySpan<char> asset)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Coverage.Assets.IndexOf(asset);
    }

    /// <summary>
    /// An asset's handle, which stays valid as the book moves. The asset need not be in the model yet. A name that the
    /// book has never met may allocate, and is remembered.
    /// </summary>
    public AssetHandle HandleOf(string asset)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(asset);
        using BookState.Locks locks = State.LockWithFirms();
        return new AssetHandle(_inventory, State.Enrol(asset));
    }

    /// <summary>The position in an asset, whether or not the model has it.</summary>
    public double PositionOf(AssetHandle asset)
    {
        using BookState.Locks locks = State.LockIfShared();
        return _inventory.PositionOf(_inventory.NumberOf(asset));
    }

    /// <summary>
    /// Whether a trade would make a position smaller or close it, without going through zero. Its variance can then
    /// always be asked for.
    /// </summary>
    public bool Reduces(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockIfShared();
        return _inventory.LineOf(_inventory.NumberOf(asset)).Holding.IsReducedBy(amount);
    }

    /// <summary>What the variance would be after a trade. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public double VarianceAfter(AssetHandle asset, double amount) =>
        State.IsShared ? LockedWhatIf(asset, amount) : WhatIf(asset, amount);

    /// <inheritdoc cref="VarianceAfter(AssetHandle, double)"/>
    public double VarianceAfter(int asset, double amount) =>
        State.IsShared ? LockedWhatIf(asset, amount) : WhatIf(asset, amount);

    /// <summary>What the variance would be after all the trades of a basket. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public double VarianceAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using BookState.Locks locks = State.LockIfShared();
        using Workspace.Frame frame = Workspace.Borrow();
        return _variance.Checked(_variance.After(Trades.NumbersOf(assets, amounts), amounts));
    }

    /// <inheritdoc cref="VarianceAfter(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public double VarianceAfter(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        using BookState.Locks locks = State.LockIfShared();
        Check.Sparse(assets, amounts, Coverage.Assets);
        return _variance.WhatIf(assets, amounts);
    }

    /// <summary>
    /// Adds an amount to a position. A remainder that only rounding explains is 0. A fill that leaves the book flat,
    /// or cancels all but 1e-10 of its variance, recomputes the risk, at the cost of a move.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void Fill(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        Trades.Fill(_inventory.Covered(asset), amount);
    }

    /// <inheritdoc cref="Fill(AssetHandle, double)"/>
    public void Fill(int asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        Trades.Fill(State.EnrolRow(Check.Index(asset, Coverage.Assets.Count)), amount);
    }

    /// <summary>Applies all the trades of a basket, or none if any is refused.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public void Fill(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using BookState.Locks locks = State.LockToTrade();
        using Workspace.Frame frame = Workspace.Borrow();
        Trades.Fill(Trades.NumbersOf(assets, amounts), amounts);
    }

    /// <inheritdoc cref="Fill(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public void Fill(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        using BookState.Locks locks = State.LockToTrade();
        using Workspace.Frame frame = Workspace.Borrow();
        Trades.Fill(Trades.NumbersOf(assets, amounts), amounts);
    }

    /// <summary>Makes a position exactly this amount. Any asset can be set to 0.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void SetPosition(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        Trades.SetPosition(asset, amount);
    }

    /// <summary>Multiplies positions by 1 + their assets' returns, all or none, and gives the profit.</summary>
    /// <param name="assets">Each at most once. Those that are not held are passed over.</param>
    /// <param name="returns">Price changes as fractions, since the last mark. NaN leaves a position as it is.</param>
    /// <exception cref="ArgumentException">An asset is repeated, or a return is infinite or below -1.</exception>
    public double MarkToMarket(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> returns)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Trades.MarkToMarket(assets, returns);
    }

    /// <summary>
    /// E' w over all the positions, in the order of the <see cref="Exposures.Names"/> given to
    /// <see cref="SetExposures"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ReadOnlySpan<double> NamedExposures => State.Running.RequiredExposures.Values;

    /// <summary>
    /// Keeps these exposures up to date from now on, in place of any earlier ones. This allocates. An asset that they
    /// do not describe counts under <see cref="Exposures.NoLabel"/>, and as 0 in a column of numbers.
    /// </summary>
    /// <param name="exposures">By asset name.</param>
    /// <param name="limits">What orders are held to, and what a breach is of. No fill is held to them.</param>
    /// <exception cref="ArgumentException">A limit names no exposure, or no value meets it.</exception>
    public void SetExposures(Exposures exposures, params IEnumerable<ExposureLimit> limits)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        ArgumentNullException.ThrowIfNull(limits);
        RunningExposures running = new(exposures, limits);
        using BookState.Locks locks = State.Lock();
        State.Running.SetExposures(running);
    }

    /// <summary>
    /// A limit that a trade would take its exposure past, or further past; or null. A trade back towards a limit that
    /// is already broken passes. It costs O(columns), and takes no account of working orders.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ExposureLimit? BreachAfter(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockIfShared();
        int number = _inventory.Covered(asset);
        return State.Running.RequiredExposures.BreachAfter(number, asset.Finite(amount));
    }

    /// <summary>The same for all the trades of a basket together. It costs O(exposures + legs x columns).</summary>
    /// <inheritdoc cref="BreachAfter(AssetHandle, double)" path="/exception"/>
    public ExposureLimit? BreachAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using BookState.Locks locks = State.LockIfShared();
        using Workspace.Frame frame = Workspace.Borrow();
        Trades.NumbersOf(assets, amounts);
        return State.Running.RequiredExposures.BreachAfter(assets, amounts);
    }

    /// <summary>
    /// Sets the limits that orders are held to, beside those on exposures. A book must be given them, even if they are
    /// all infinite, before it decides an order. Orders that are working stay so.
    /// </summary>
    /// <exception cref="ArgumentException">There is a limit on the value at risk, but no tail.</exception>
    public void SetLimits(BookLimits limits)
    {
        using BookState.Locks locks = State.Lock();
        State.Limits.Set(limits);
    }

    /// <summary>
    /// Gives one asset a range of its own in place of <see cref="BookLimits.Position"/>, such as from 0 up for one that
    /// may not be sold short.
    /// </summary>
    /// <exception cref="ArgumentException">No position lies in the range.</exception>
    public void SetPositionLimit(AssetHandle asset, double minimum, double maximum)
    {
        using BookState.Locks locks = State.Lock();
        State.Limits.SetPositionLimit(asset, minimum, maximum);
    }

    /// <summary>
    /// Holds an order to every limit of the book and of its firm, whichever of the working orders fill, and reserves
    /// its room if it passes. That is one step, so two orders can never take the same room. A limit that is already
    /// broken lets by only an order that cannot make it worse.
    /// </summary>
    /// <param name="order">The caller's id for it, which none of this book's working orders has.</param>
    /// <param name="asset">The asset.</param>
    /// <param name="amount">Positive to buy, and negative to sell.</param>
    /// <exception cref="ArgumentException">The id is taken, or the amount is 0 or not finite.</exception>
    /// <exception cref="InvalidOperationException">The book or its firm has been given no limits.</exception>
    public OrderDecision PlaceOrder(long order, AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Gate.Place(order, asset, amount);
    }

    /// <summary>What <see cref="PlaceOrder"/> would answer now. Nothing is reserved.</summary>
    /// <exception cref="ArgumentException">The amount is not finite.</exception>
    /// <exception cref="InvalidOperationException">The book or its firm has been given no limits.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OrderDecision CheckOrder(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Gate.Check(asset, amount);
    }

    /// <summary>
    /// Counts an order that is out already, such as one found after a restart. No limit can refuse it.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The id is taken, the book has no risk for the asset, or the amount is 0 or not finite.
    /// </exception>
    public void RecordOrder(long order, AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        Gate.Record(order, asset, amount);
    }

    /// <summary>
    /// Changes what is left of an order. An increase is decided as an order is, and if it is refused the order stays as
    /// it was. A decrease always passes, so make it only once the exchange has confirmed it.
    /// </summary>
    /// <param name="order">Its id.</param>
    /// <param name="remaining">What is to be left, with the order's sign. 0 ends it.</param>
    /// <exception cref="ArgumentException">No such order works, or the amount is on the other side.</exception>
    public OrderDecision AmendOrder(long order, double remaining)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Gate.Amend(order, remaining);
    }

    /// <summary>
    /// Moves an amount from a working order to its position. A fill is a fact: one for more than is left, as at a
    /// higher price, is recorded whole and ends the order.
    /// </summary>
    /// <param name="order">Its id.</param>
    /// <param name="amount">With the order's sign.</param>
    /// <returns>What is left. At 0 the order has ended, and its id is free.</returns>
    /// <exception cref="ArgumentException">No such order works, or the amount is on the other side.</exception>
    public double FillOrder(long order, double amount)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Gate.Fill(order, amount);
    }

    /// <summary>
    /// Ends an order and frees its room. Call it once the exchange has confirmed that it cannot fill.
    /// </summary>
    /// <returns>False if no such order was working, as when its last fill came first.</returns>
    public bool CancelOrder(long order)
    {
        using BookState.Locks locks = State.LockToTrade();
        return Gate.Cancel(order);
    }

    /// <summary>Writes the book's own working orders, as many as there is room for, in no fixed order.</summary>
    /// <returns>The number that there are.</returns>
    public int CopyOrdersTo(Span<WorkingOrder> destination)
    {
        using BookState.Locks locks = State.Lock();
        State.Orders.CopyTo(_inventory, destination);
        return State.Orders.Count;
    }

    /// <summary>
    /// Makes this book an account of a firm. The firm's positions and working orders are from then on the sum of its
    /// accounts', and an order must pass its limits too. A firm may itself join another. This allocates.
    /// </summary>
    /// <param name="firm">A book with no positions or orders of its own. It can no longer be traded in.</param>
    /// <exception cref="ArgumentException">The firm has its own, or is this book or one of its accounts.</exception>
    /// <exception cref="InvalidOperationException">This book is in a firm already.</exception>
    public void Join(Book firm) => Accounts.Join(State, (firm ?? throw new ArgumentNullException(nameof(firm))).State);

    /// <summary>Takes this book's positions and orders out of its firm. This allocates.</summary>
    /// <exception cref="InvalidOperationException">It is in none.</exception>
    public void Leave() => Accounts.Leave(State);

    /// <summary>
    /// Writes each open position's part of the volatility, carried ones included, as many as there is room for. All the
    /// parts sum to <see cref="Volatility"/>.
    /// </summary>
    /// <param name="assets">Receives their assets.</param>
    /// <param name="destination">Receives their parts. It has the same length.</param>
    /// <returns>The number of open positions.</returns>
    public int ComponentRisk(Span<AssetHandle> assets, Span<double> destination)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Attribution.ByPosition(assets, destination);
    }

    /// <summary>Sums those parts over each label, as <see cref="FactorModel.ComponentRiskByLabel"/> does.</summary>
    /// <returns>The volatility.</returns>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public double ComponentRiskByLabel(Span<double> destination)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Attribution.ByLabel(destination);
    }

    /// <summary>
    /// Splits the volatility among <see cref="NamedExposures"/>, as <see cref="FactorModel.SplitVolatility"/> does and
    /// at its cost, with the carried positions counted.
    /// </summary>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public VolatilitySplit SplitVolatility(Span<double> byExposure)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Attribution.ByExposure(byExposure);
    }

    /// <summary>
    /// The asset's status in the book's model. One that the model lacks is halted, unless it has been declared
    /// otherwise or given to <see cref="AssumeRisk"/>.
    /// </summary>
    public AssetStatus StatusOf(AssetHandle asset)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Coverage.StatusOf(_inventory.NumberOf(asset));
    }

    /// <summary>
    /// The assets whose risk is the book's own record, not the model's: held ones that the model lacks, those that have
    /// been silent for so long that it is forgetting them, and those given to <see cref="AssumeRisk"/>. They count in
    /// <see cref="Variance"/>, and can be traded by handle. One that is flat is dropped at the next move.
    /// </summary>
    public ReadOnlySpan<AssetHandle> Carried => Coverage.Carried;

    /// <summary>Where an asset's risk comes from. It is never <see cref="AssetCoverage.None"/> while held.</summary>
    public AssetCoverage CoverageOf(AssetHandle asset)
    {
        using BookState.Locks locks = State.LockIfShared();
        return Coverage.CoverageOf(_inventory.NumberOf(asset));
    }

    /// <summary>
    /// Takes the positions to another model by asset name, and recomputes their risk from that model alone. Working
    /// orders go with them, and a firm takes its accounts along.
    /// </summary>
    /// <exception cref="ArgumentException">The model lacks an asset that is held, or has an order.</exception>
    public void MoveTo(FactorModel model) => Move(model, carries: false);

    /// <summary>
    /// Takes the positions to another model as <see cref="MoveTo"/> does, but refuses none. A held asset that the model
    /// lacks keeps the volatility and the correlation with the market that a model last gave it.
    /// </summary>
    /// <returns>The number of assets that are now <see cref="Carried"/>.</returns>
    public int CarryTo(FactorModel model)
    {
        Move(model, carries: true);
        return Carried.Length;
    }

    /// <summary>
    /// Puts the book's figures, and the worst case that orders are held to, under the scales of the day so far. They
    /// replace any earlier ones, and last until the book moves to another model. It costs O(1), and a firm takes its
    /// accounts along.
    /// </summary>
    /// <returns>
    /// False if this book, or one of its accounts, is on another model than the day's. Such a book stays as it was.
    /// </returns>
    public bool Follow(DaySoFar day) => Accounts.Follow(State, day);

    /// <summary>
    /// Gives a risk to an asset that the model lacks, so that it can be checked and filled. It is then
    /// <see cref="Carried"/> until a model has it, or until a move finds it flat. This costs as much as a move.
    /// </summary>
    /// <param name="asset">The asset.</param>
    /// <param name="volatility">Per period, in the units of the model's returns.</param>
    /// <param name="marketCorrelation">With the factor part of the model's average asset, from -1 to 1.</param>
    /// <exception cref="ArgumentException">The model has the asset, or a figure is out of range.</exception>
    public void AssumeRisk(AssetHandle asset, double volatility, double marketCorrelation)
    {
        using BookState.Locks locks = State.LockWithFirms();
        Coverage.AssumeRisk(asset, volatility, marketCorrelation);
        State.ShareRisk(asset.Number);
    }

    /// <summary>
    /// Replaces the positions by the sum of other books', by name, as a firm's are the sum of its desks'. The desks may
    /// be on other models: an asset that this one's lacks is carried at the highest risk that a desk has for it.
    /// </summary>
    /// <param name="desks">None may change during the call.</param>
    /// <exception cref="ArgumentException">This book is among them.</exception>
    /// <exception cref="InvalidOperationException">It has working orders, a firm or accounts.</exception>
    public void SetToSum(params ReadOnlySpan<Book> desks)
    {
        foreach (Book desk in desks)
        {
            ArgumentNullException.ThrowIfNull(desk, nameof(desks));
            if (desk == this)
            {
                throw new ArgumentException("A book cannot be one of its own desks.", nameof(desks));
            }
        }

        using BookState.Locks locks = State.LockToTrade();
        Trades.Clear();
        foreach (Book desk in desks)
        {
            Trades.Add(desk.State);
        }

        Coverage.Rebuild();
        State.Running.RestartSums();
    }

    /// <summary>
    /// Opens a saved book on a model, as <see cref="CarryTo"/> would take it there. It has its working orders, but
    /// no limits, exposures or firm yet, and its handles are its own.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(string path, FactorModel model) =>
        SavedFile.Read(path, FileKind.Book, new Book(model).Read);

    /// <summary>The same from a stream, which need not seek. It is left open, just after the book.</summary>
    /// <exception cref="InvalidDataException">The data is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(Stream stream, FactorModel model) =>
        SavedFile.Read(stream, FileKind.Book, new Book(model).Read);

    /// <summary>
    /// Saves the positions by name, each with its last risk, and its own working orders. A file that was at
    /// <paramref name="path"/> stays whole unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>The same to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream) => BookFile.Write(stream, State);

    private static ModelSnapshot RetainSnapshotOf(FactorModel model) =>
        (model ?? throw new ArgumentNullException(nameof(model))).State.Snapshots.Retain();

    private void Move(FactorModel model, bool carries)
    {
        ModelSnapshot snapshot = RetainSnapshotOf(model);
        try
        {
            Accounts.Move(State, snapshot, carries);
        }
        finally
        {
            snapshot.Release();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WhatIf(AssetHandle asset, double amount) =>
        _variance.Checked(_variance.After(_inventory.Covered(asset), amount));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WhatIf(int asset, double amount) =>
        _variance.WhatIf(Check.Index(asset, _inventory.Model.MarketRow), amount);

    // Apart from the calls that take no lock, which a try block would slow by a good part.
    private double LockedWhatIf(AssetHandle asset, double amount)
    {
        using BookState.Locks locks = State.Lock();
        return WhatIf(asset, amount);
    }

    private double LockedWhatIf(int asset, double amount)
    {
        using BookState.Locks locks = State.Lock();
        return WhatIf(asset, amount);
    }

    private Book Read(FieldReader file)
    {
        BookFile.Read(file, State);
        return this;
    }
}
